"""The scoring rule, against sums done by hand and SciPy's intervals."""

import numpy as np
import pytest
import scipy.stats

from edmbench.ranking.results import Outcome
from edmbench.ranking.standings import board_of
from tests.ranking.made_up import entrant, track


def standings(*arguments):
    return {each.solver: each for each in board_of(*arguments).standings}


def test_a_score_is_the_geometric_mean_of_the_error_over_the_best():
    found = standings(track({"a": [1, 10, 400], "b": [2, 40, 100]}))
    assert found["a"].score == pytest.approx(4 ** (1 / 3))
    assert found["b"].score == pytest.approx(2)


def test_errors_below_the_floor_are_equal():
    found = standings(track({"a": [0, 1e-9], "b": [0.04, 0.05], "c": [0.2, 0.05]}, floor=0.05))
    assert [(each.score, each.rank) for each in found.values()] == [(1, 1), (1, 1), (pytest.approx(2), 3)]


@pytest.mark.parametrize("outcome", [Outcome.REFUSED, Outcome.FAILED, Outcome.TIMED_OUT])
def test_giving_no_answer_is_counted_and_never_pays(outcome):
    found = standings(track({"good": [1, 1], "wild": [1, 1e9], "silent": [1, outcome]}))
    assert found["silent"].score == found["wild"].score == pytest.approx(10)
    assert (found["silent"].unsolved, found["wild"].unsolved) == ({outcome: 1}, {})


def test_an_instance_that_nobody_solved_counts_against_all():
    assert standings(track({"a": [1, Outcome.FAILED]}))["a"].score == pytest.approx(10)


def test_a_newcomer_changes_no_other_score_and_may_score_below_one():
    stored = track({"a": [2, 2, 2], "b": [4, 4, 4]})
    found = standings(stored, {"new": entrant([1, 1, 1])})
    assert {name: (each.rank, each.score) for name, each in found.items()} == {
        "new": (1, 0.5),
        "a": (2, 1),
        "b": (3, 2),
    }
    assert [name for name, each in found.items() if each.is_newcomer] == ["new"]


def test_the_interval_is_students_on_the_logarithms_with_room_for_two_more_losses():
    errors = np.array([2, 3, 2.5, 4, 3.5])
    found = standings(track({"best": np.ones(5), "other": errors, "worst": 9 * errors}))["other"]
    expected = scipy.stats.ttest_1samp(np.log(errors), 0).confidence_interval(0.95)
    assert (found.low, found.high) == pytest.approx(np.exp(expected) * [1, 4 ** (2 / 5)])


def test_the_intervals_hold_the_true_scores_of_solvers_that_fold_seldom_or_often():
    rng, cases = np.random.default_rng(0), [f"case {k}" for k in range(7)] * 3
    chances, hardness = np.array([0.02, 0.1, 0.3, 0.5]), np.tile(np.linspace(0, 2, 7), 3)
    truths = np.exp(0.1 + 2 * chances)
    held = []
    for _ in range(200):
        logs = rng.uniform(0, 0.2, (4, 21)) + 2 * (rng.random((4, 21)) < np.outer(chances, hardness))
        found = standings(track(dict(zip("abcd", np.exp(logs), strict=True)) | {"best": np.ones(21)}, cases))
        held.append(
            [found[name].low <= truth <= found[name].high for name, truth in zip("abcd", truths, strict=True)]
        )
    assert np.mean(held, axis=0).min() >= 0.95


def test_a_difference_within_the_scatter_shares_a_rank_and_a_steady_one_does_not():
    leader = np.array([1.0, 1.2, 1.0, 1.2, 1.0, 1.2])
    errors = {
        "leader": leader,
        "scattered": 1.02 * leader[::-1],
        "steady": 1.05 * leader,
        "twin": 1.001 * leader,
    }
    found = standings(track(errors))
    assert {name: (each.rank, each.tied) for name, each in found.items()} == {
        "leader": (1, True),
        "twin": (1, True),
        "scattered": (1, True),
        "steady": (4, False),
    }


def test_failures_do_not_buy_a_tie_by_widening_the_interval():
    assert standings(track({"a": [1, 1, 1], "b": [1, 1, Outcome.FAILED]}))["b"].rank == 2


def test_losses_come_worst_first_and_name_the_winner():
    board = board_of(track({"a": [1, 3, 2, Outcome.FAILED], "b": [2, 1, 5, 1], "c": [1, 2, 1, 2]}))
    losses = [(loss.item.seed, loss.rival, loss.ratio) for loss in board.losses("a")]
    assert losses == [(3, "b", 100), (1, "b", 3), (2, "c", 2)]
