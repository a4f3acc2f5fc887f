"""What `mle` makes of systematic errors, repeats, stated errors, bounds alone and known coordinates."""

import numpy as np
import pytest
import scipy.optimize

import edmbench
from edmbench import Problem
from edmbench.measurements import all_pairs
from tests.plain.mle import lengths_of

pytestmark = pytest.mark.filterwarnings("ignore::edmbench.DataWarning")
ANCHORS = 6


def network(seed=0, **options):
    defaults = {"n": 50, "anchors": ANCHORS, "radio_range": 0.6, "noise": 0.03}
    return edmbench.generate("snlb", seed, **defaults | options)


def solved(instance, **options):
    solution = edmbench.solve(instance.problem, uncertainty=True, **options)
    return solution.info, edmbench.score(instance, solution)


def hall(tags=15, dim=2, seed=0):
    """A generator, the true points, the pairs of each tag with each anchor, and their lengths."""
    rng, angles = np.random.default_rng(seed), np.linspace(0, 2 * np.pi, ANCHORS, endpoint=False)
    anchors = np.column_stack([12 * np.cos(angles), 9 * np.sin(angles), 3 + np.arange(ANCHORS) % 2])
    truth = np.vstack([anchors, rng.uniform([-7, -5, 0.5], [7, 5, 2], (tags, 3))])[:, :dim]
    pairs = np.argwhere(np.ones((ANCHORS, tags))) + np.array([0, ANCHORS])
    return rng, truth, pairs, lengths_of(truth, pairs)


def posed(truth, pairs, readings, known=None, **columns):
    anchors = dict(enumerate(truth[:ANCHORS])) | (known or {})
    problem = Problem.from_pairs(len(truth), pairs, readings, truth.shape[1], anchors=anchors, **columns)
    return edmbench.Instance(problem, truth)


def scipy_fit(truth, pairs, readings, sigma=1.0, free=None):
    """Weighted least squares from the truth: the points, and the free ones' standard errors a posteriori."""
    free = (np.arange(len(truth)) >= ANCHORS)[:, None] & np.array(free or [True] * truth.shape[1])
    points = truth.copy()

    def misfits(values):
        points[free] = values
        return (lengths_of(points, pairs) - readings) / sigma

    found = scipy.optimize.least_squares(misfits, truth[free], method="lm")
    variance = np.sum(misfits(found.x) ** 2) / (len(pairs) - free.sum())
    variances = variance * np.linalg.inv(found.jac.T @ found.jac).diagonal()
    return points, np.sqrt(variances.reshape(len(truth) - ANCHORS, -1).sum(axis=1))


def gap(points, others):
    return np.sqrt(np.mean(np.sum((points - others)[ANCHORS:] ** 2, axis=1)))


def test_log_normal_errors_without_anchors_are_not_taken_for_a_smaller_layout_with_all_paths_blocked():
    for seed in range(8):
        instance = network(seed, n=30, anchors=0, radio_range=None, noise_model="lognormal", noise=0.3)
        assert edmbench.solve(instance.problem).info["blocked_share"] < 0.7


def test_detours_leave_no_tag_above_an_uneven_ceiling():
    for seed in range(4):
        rng, truth, pairs, _ = hall(tags=30, dim=3, seed=seed)
        truth[:ANCHORS, 2] = rng.uniform(3.7, 4.3, ANCHORS)
        detours = (rng.random(len(pairs)) < 0.2) * rng.exponential(0.6, len(pairs))
        readings = rng.normal(lengths_of(truth, pairs), 0.05) + detours
        assert edmbench.solve(posed(truth, pairs, readings).problem).points[ANCHORS:, 2].max() < 4.5


@pytest.mark.parametrize("detours", [(0.0, 0.1), (0.03, 0.07)], ids=["spread out", "alike"])
def test_detours_on_most_paths_are_not_taken_for_an_offset(detours):
    rng, pairs = np.random.default_rng(0), all_pairs(50)
    truth, clear = rng.random((50, 2)), rng.random(len(pairs)) > 0.6
    readings = rng.normal(lengths_of(truth, pairs), 0.003) + ~clear * rng.uniform(*detours, len(pairs))
    solution = edmbench.solve(posed(truth, pairs, readings).problem)
    assert solution.info["offset"] == 0
    assert solution.info["blocked_share"] == pytest.approx(0.6, abs=0.1)
    assert gap(solution.points, truth) < 1.4 * gap(scipy_fit(truth, pairs[clear], readings[clear])[0], truth)


def test_long_detours_in_a_large_network_are_not_taken_for_outliers():
    for seed in range(4):
        rng, pairs = np.random.default_rng(seed), all_pairs(80)
        truth = rng.random((80, 2))
        pairs = pairs[lengths_of(truth, pairs) < 0.6]
        clear = rng.random(len(pairs)) > 0.3
        readings = rng.normal(lengths_of(truth, pairs), 0.003) + ~clear * rng.uniform(0.03, 0.07, len(pairs))
        solution = edmbench.solve(posed(truth, pairs, readings).problem)
        assert solution.info["blocked_share"] == pytest.approx(0.3, abs=0.05)
        best = scipy_fit(truth, pairs[clear], readings[clear])[0]
        assert gap(solution.points, truth) < 1.4 * gap(best, truth)


def test_a_scale_behind_blocked_paths_does_not_cost_the_layout_its_anchors():
    for seed in range(8):
        rng, pairs = np.random.default_rng(seed), all_pairs(50)
        truth = rng.random((50, 2))
        pairs = pairs[lengths_of(truth, pairs) < 0.5]
        detours = (rng.random(len(pairs)) < 0.3) * rng.uniform(0.08, 0.18, len(pairs))
        readings = 1.3 * rng.normal(lengths_of(truth, pairs), 0.0007) + detours
        solution = edmbench.solve(Problem.from_pairs(50, pairs, readings, anchors=dict(enumerate(truth[:4]))))
        assert solution.info["scale"] == pytest.approx(1.3, abs=0.01)


def test_detours_are_found_in_ranges_that_were_corrected_by_their_mean_error():
    for seed in range(3):
        rng, truth, pairs, lengths = hall(tags=60, seed=seed)
        detours = (rng.random(len(pairs)) < 0.2) * rng.uniform(0.7, 1.7, len(pairs))
        readings = rng.normal(lengths, 0.03) + detours - detours.mean()
        info = edmbench.solve(posed(truth, pairs, readings).problem).info
        assert info["offset"] == pytest.approx(-detours.mean(), abs=0.02)
        assert info["blocked_share"] == pytest.approx(0.2, abs=0.07)


def test_among_many_tags_each_one_with_enough_clear_paths_is_placed_by_them():
    angles = np.linspace(0, 2 * np.pi, 12, endpoint=False)
    anchors, pairs = 20 * np.column_stack([np.cos(angles), np.sin(angles)]), np.argwhere(np.ones((12, 400)))
    for seed in range(3):
        rng = np.random.default_rng(seed)
        tags, clear = rng.uniform(-10, 10, (400, 2)), rng.random(len(pairs)) > 0.35
        lengths = np.linalg.norm(anchors[pairs[:, 0]] - tags[pairs[:, 1]], axis=1)
        readings = rng.normal(lengths, 0.02) + ~clear * rng.uniform(2.4, 5.6, len(pairs))
        problem = Problem.from_pairs(
            412, pairs + np.array([0, 12]), readings, anchors=dict(enumerate(anchors))
        )
        errors = np.linalg.norm(edmbench.solve(problem).points[12:] - tags, axis=1)
        assert errors[np.bincount(pairs[clear, 1]) >= 5].max() < 0.2


@pytest.mark.parametrize(
    ("fault", "limit", "words"),
    [
        ({"offset": 0.1}, 1.25, "too long"),
        ({"offset": -0.04, "anchors": 0}, 1.25, "too short"),
        ({"scale": 1.07}, 1.25, "% long"),
        ({"delays": 0.02}, 1.25, "delay of its own"),
        ({"blocked": 0.3}, 1.4, "blocked"),
        ({"blocked": 0.6, "radio_range": None}, 1.4, "blocked"),
        ({"noise_model": "lognormal", "noise": 0.3}, 1.25, "log-normal"),
    ],
    ids=str,
)
def test_a_fault_is_named_and_costs_little_more_than_knowing_its_form(fault, limit, words):
    infos, scores = zip(*(solved(network(seed, **fault)) for seed in range(2)), strict=True)
    assert all(words in " ".join(info["findings"]) for info in infos)
    assert np.mean([each["oracle_ratio"] for each in scores]) < limit
    assert np.mean([each["cover"] for each in scores]) >= 0.88


@pytest.mark.parametrize(("scale", "offset"), [(0.9, 0.05), (1.07, 0.0), (3.28, 0.0), (1.0, 150.0)])
def test_exact_ranges_give_their_scale_and_offset_exactly(scale, offset):
    info, scores = solved(network(n=30, noise=0, scale=scale, offset=offset))
    assert (info["scale"], info["offset"]) == pytest.approx((scale, offset), abs=1e-7)
    assert scores["rmsd"] < 1e-7


def test_the_findings_state_the_size():
    assert solved(network(n=30, noise=0.001, scale=1.07))[0]["findings"][0] == "ranges are 7.0% long"


@pytest.mark.parametrize(
    "options",
    [{}, {"noise_model": "additive"}, {"noise": 0.4}, {"student_dof": 3}, {"outliers": 0.2}, {"n": 12}],
    ids=str,
)
def test_nothing_is_found_where_nothing_is_systematic(options):
    for seed in range(2):
        info = edmbench.solve(network(seed, **options).problem).info
        assert (info["findings"], info["offset"], info["scale"]) == ([], 0, 1)


def test_an_exact_grid_has_no_offset():
    truth = np.argwhere(np.ones((5, 5))).astype(float)
    pairs = all_pairs(25)[lengths_of(truth, all_pairs(25)) < 1.5]
    assert edmbench.solve(Problem.from_pairs(25, pairs, lengths_of(truth, pairs))).info["findings"] == []


def test_options_force_and_forbid():
    clean, faulty = network(n=20), network(n=20, offset=0.1, blocked=0.3)
    info, _ = solved(clean, offset=True, scale=True, delays=True, one_sided=True)
    assert info["error_model"] == "one_sided"
    assert 0 < abs(info["offset"]) < 0.02
    assert 0 < abs(info["scale"] - 1) < 0.05
    assert info["delays"].shape == (20,)
    assert solved(clean, log_normal=True)[0]["error_model"] == "log_normal"
    info, _ = solved(faulty, offset=False, scale=False, delays=False, one_sided=False, log_normal=False)
    assert (info["error_model"], info["offset"], info["scale"]) == ("student", 0, 1)


@pytest.mark.parametrize(
    ("options", "message"),
    [({"scale": True}, "two anchors"), ({"log_normal": True, "offset": True}, "no model with both")],
)
def test_a_model_that_cannot_be_is_refused(options, message):
    with pytest.raises(edmbench.EdmbenchError, match=message):
        edmbench.solve(network(n=10, anchors=0, radio_range=None).problem, **options)


def test_the_answer_is_the_same_in_any_unit_and_numbering():
    instance = network(n=30, radio_range=None, offset=0.1, blocked=0.3)
    problem, numbers = instance.problem, np.random.default_rng(0).permutation(30)
    anchors = {numbers[index]: 1000 * instance.truth[index] + 5e6 for index in range(ANCHORS)}
    other = edmbench.solve(
        Problem.from_pairs(30, numbers[problem.pairs], 1000 * problem.distances, anchors=anchors)
    )
    first = edmbench.solve(problem)
    assert gap((other.points[numbers] - 5e6) / 1000, first.points) < 0.1 * gap(first.points, instance.truth)
    assert other.info["offset"] == pytest.approx(1000 * first.info["offset"], rel=0.01)


def test_delays_at_the_anchors_are_not_put_down_to_the_tags():
    rng, truth, pairs, lengths = hall(30)
    clean = lengths + rng.normal(0, 0.05, len(lengths))
    info, scores = solved(posed(truth, pairs, clean + rng.normal(0, 0.5, ANCHORS)[pairs[:, 0]]))
    assert "each anchor has a delay" in " ".join(info["findings"])
    assert scores["rmsd"] < 2 * gap(scipy_fit(truth, pairs, clean)[0], truth)


def test_the_ellipses_include_the_uncertainty_of_a_term():
    instance = network(n=30, anchors=3)
    errors = [solved(instance, scale=wish)[0]["standard_errors"].mean() for wish in (False, True)]
    assert errors[1] > 1.03 * errors[0]


def test_the_ellipses_widen_when_the_ranges_miss_the_anchors():
    instance = network(noise=0.05)
    problem, bent = instance.problem, instance.truth * [1.03, 0.97]
    readings = problem.distances * lengths_of(bent, problem.pairs) / lengths_of(instance.truth, problem.pairs)
    info, scores = solved(posed(instance.truth, problem.pairs, readings))
    assert "miss the anchors" in info["findings"][-1]
    assert scores["cover"] > 0.85


def test_stated_errors_give_the_weighted_adjustment():
    rng, truth, pairs, lengths = hall(6)
    sigma = 10 ** rng.uniform(-3, -2, len(lengths))
    readings = rng.normal(lengths, sigma)
    solution = edmbench.solve(posed(truth, pairs, readings, sigma=sigma).problem, uncertainty=True)
    points, errors = scipy_fit(truth, pairs, readings, sigma)
    np.testing.assert_allclose(solution.points, points, atol=2e-5)
    np.testing.assert_allclose(solution.info["standard_errors"][ANCHORS:], errors, rtol=0.01)


@pytest.mark.parametrize(("repeats", "spread"), [(2, 0.05), (10, 0.05), (10, 0.0)])
def test_spikes_among_repeats_are_set_aside(repeats, spread):
    rng, truth, pairs, lengths = hall()
    readings = rng.normal(lengths + rng.normal(0, 0.05, len(lengths)), spread, (repeats, len(lengths)))
    spiked = readings.copy()
    spiked[0, ::7] += rng.uniform(5, 30, len(lengths[::7]))
    solution = edmbench.solve(posed(truth, np.tile(pairs, (repeats, 1)), spiked.ravel()).problem)
    assert len(solution.info["outlier_readings"]) == len(lengths[::7])
    assert gap(solution.points, scipy_fit(truth, pairs, readings.mean(axis=0))[0]) < 0.015


def test_a_thousand_repeats_do_not_shrink_the_error_that_they_share():
    rng, truth, pairs, lengths = hall()
    counts = rng.choice([1, 1000], len(lengths))
    biased = lengths + rng.normal(0, 0.1, len(lengths))
    readings = np.repeat(biased, counts) + rng.normal(0, 0.02, counts.sum())
    for stated in ({}, {"sigma": np.full(len(readings), 0.02)}):
        info, scores = solved(posed(truth, np.repeat(pairs, counts, axis=0), readings, **stated))
        points, errors = scipy_fit(truth, pairs, biased)
        assert scores["rmsd"] < 1.15 * gap(points, truth)
        assert info["standard_errors"][ANCHORS:].mean() == pytest.approx(errors.mean(), rel=0.2)


def test_without_a_spare_range_the_errors_are_unknown_unless_stated():
    sides = 3, all_pairs(3), [3.0, 4.0, 5.0]
    assert np.isnan(edmbench.solve(Problem.from_pairs(*sides), uncertainty=True).info["ellipses"]).all()
    stated = edmbench.solve(Problem.from_pairs(*sides, sigma=[0.1] * 3), uncertainty=True).info
    assert ((stated["standard_errors"] > 0.03) & (stated["standard_errors"] < 0.2)).all()


def test_intervals_count_by_their_width():
    rng, truth, pairs, lengths = hall()
    unread, lower = rng.random(len(lengths)) < 0.5, lengths - rng.random(len(lengths))
    readings = np.where(unread, lower + 0.5, rng.normal(lengths, 0.05))
    bounds = {"lower": np.where(unread, lower, 0), "upper": np.where(unread, lower + 1, np.inf)}
    _, scores = solved(posed(truth, pairs, np.where(unread, np.nan, readings), **bounds))
    weighted, _ = scipy_fit(truth, pairs, readings, np.where(unread, 12**-0.5, 0.05))
    assert scores["rmsd"] < 1.15 * gap(weighted, truth)

    info, _ = solved(posed(truth, pairs, np.nan * lengths, lower=lengths - 0.5, upper=lengths + 0.5))
    assert info["standard_errors"][ANCHORS:].min() > 0.1


def test_known_heights_are_kept_and_survive_outliers():
    rng, truth, pairs, lengths = hall(dim=3)
    readings, wild = rng.normal(lengths, 0.05), np.arange(len(lengths)) % 16 == 0
    heights = {tag: (np.nan, np.nan, truth[tag, 2]) for tag in range(ANCHORS, len(truth))}
    solution = edmbench.solve(posed(truth, pairs, readings + 8 * wild, heights).problem, uncertainty=True)
    np.testing.assert_allclose(solution.points[:, 2], truth[:, 2])
    assert not solution.info["covariances"][:, 2].any()
    clean, _ = scipy_fit(truth, pairs[~wild], readings[~wild], free=[True, True, False])
    assert gap(solution.points, clean) < 0.02


def test_negative_readings_count_as_readings():
    rng, truth, pairs, lengths = hall()
    readings = rng.normal(lengths - 6, 0.05)
    assert readings.min() < 0
    info, scores = solved(posed(truth, pairs, readings))
    assert info["offset"] == pytest.approx(-6, abs=0.03)
    assert scores["rmsd"] < 0.07


def test_a_point_with_four_ranges_sets_none_aside_lightly():
    rng, truth, pairs, lengths = hall(40)
    kept = (pairs[:, 1] > ANCHORS) | (pairs[:, 0] < 4)
    readings = rng.normal(lengths, 0.05)
    readings[0] = lengths[0] + 0.25
    solution = edmbench.solve(posed(truth, pairs[kept], readings[kept]).problem)
    assert not len(solution.info["outliers"])
    plain, _ = scipy_fit(truth, pairs[kept], readings[kept])
    np.testing.assert_allclose(solution.points[ANCHORS], plain[ANCHORS], atol=0.03)


def test_the_real_ranges_are_placed_and_covered(data_folder):
    sets = [
        ("michigan", {"raw": True}, 0.27, "too long"),
        ("idlab", {}, 0.40, "blocked"),
        ("idlab", {"heights": True}, 0.18, "blocked"),
        ("lund", {}, 2.2, "blocked"),
        ("utah", {}, 2.1, "log-normal"),
        ("plaza", {}, 0.6, "% long"),
    ]
    covers = []
    for name, options, limit, words in sets:
        info, scores = solved(edmbench.generate(name, **options))
        assert scores["rmsd"] < limit, name
        assert words in " ".join(info["findings"]), name
        covers.append(scores["cover"])
    assert np.mean(covers) > 0.85


@pytest.mark.parametrize("source", ["hoepke", "weiss"])
def test_the_surveys_match_their_published_adjustments(source, data_folder):
    _, scores = solved(edmbench.generate("survey", source=source))
    assert scores["gap_mm"] < 0.2
    assert scores["error_ratio"] == pytest.approx(1, abs=0.05)
