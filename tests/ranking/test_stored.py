"""The tracks, the results that ship, and the files and fingerprints that hold them together."""

import dataclasses
import json
from pathlib import Path

import numpy as np
import pytest

from edmbench import EdmbenchError, Instance, Problem, generate
from edmbench.errors import NoData
from edmbench.ranking import front, results
from edmbench.ranking.fingerprint import Fingerprint
from edmbench.ranking.standings import board_of
from edmbench.ranking.tracks import all_tracks, field

SAMPLES = Path(__file__).parents[1] / "samples"


def test_generated_cases_share_no_seed_and_keep_to_the_reserved_ones():
    cases = [case for track in all_tracks().values() for case in track.cases if case.draws > 1]
    seeds = [seed for case in cases for seed in case.seeds]
    assert len(seeds) == len(set(seeds)) > 50
    assert set(seeds) <= set(range(73_000, 74_000))


@pytest.mark.parametrize("track", all_tracks().values(), ids=all_tracks())
def test_the_stored_results_are_of_every_solver_on_todays_instances(track, request):
    """After a change to a track or a problem, raise the track's version and run `rank --remake`."""
    stored = results.load(results.SHIPPED, track.name)
    assert (stored.version, stored.title, stored.time_limit) == (track.version, track.title, track.time_limit)
    assert set(stored.entrants) == set(field())
    assert all(each.made["code"] and each.made["commit"] for each in stored.entrants.values())
    draws = [(case, seed) for case in track.cases for seed in case.seeds]
    for item, (case, seed) in zip(stored.items, draws, strict=True):
        assert (item.case, item.seed, item.measure, item.floor) == (
            case.label,
            seed,
            case.measure,
            case.floor,
        )
        try:
            assert item.fingerprint.matches(Fingerprint.of(case.instance(seed))), item
        except NoData:
            request.getfixturevalue("data_folder")
            raise


def test_the_readmes_show_the_stored_results():
    """`rank --remake` rewrites them."""
    pages = front.pages(results.SHIPPED)
    assert sum("Where mle loses" in text for text in pages.values()) == 1
    for path, text in pages.items():
        assert path.read_text("utf-8") == text


@pytest.mark.parametrize("version", range(1, results.FORMAT + 1))
def test_a_sample_of_each_format_opens_whole(version, tmp_path):
    stored = results.load(SAMPLES / f"leaderboard{version}", "trial")
    assert [(each.solver, each.rank) for each in board_of(stored).standings] == [("cmds", 1), ("moody", 2)]
    assert {run.outcome for run in stored.entrants["moody"].runs} == set(results.Outcome)
    stored.save(tmp_path)
    assert results.load(tmp_path, "trial") == stored


def changed(**changes):
    return lambda content: json.dumps(content | changes)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda content: json.dumps(content)[:-9], "damaged"),
        (lambda content: "[]", "damaged"),
        (lambda content: json.dumps(content).replace('"solved", 0', '"solved", -0', 1), "damaged"),
        (lambda content: json.dumps(content).replace('"cpu"', '"gpu"'), "damaged"),
        (lambda content: json.dumps(content | {"items": content["items"][1:]}), "damaged"),
        (changed(entrants={}), "damaged"),
        (changed(time_limit="ten"), "damaged"),
        (changed(format=99), "upgrade edmbench"),
    ],
)
def test_a_bad_file_gets_one_message(damage, message, tmp_path):
    content = json.loads((SAMPLES / "leaderboard1" / "trial.json").read_bytes())
    (tmp_path / "trial.json").write_text(damage(content))
    with pytest.raises(EdmbenchError, match=message):
        results.load(tmp_path, "trial")


def test_a_fingerprint_overlooks_round_off_and_nothing_more():
    instance = generate("snlb", n=60, anchors=0, radio_range=0.5)
    pairs, distances, truth = instance.problem.pairs, instance.problem.distances, instance.truth

    def matches(pairs=pairs, distances=distances, truth=truth, radio_range=0.5):
        problem = Problem.from_pairs(60, pairs, distances, radio_range=radio_range)
        return Fingerprint.of(instance).matches(Fingerprint.of(Instance(problem, truth)))

    assert matches(distances=np.nextafter(distances, 9))
    assert not matches(distances=distances * np.where(np.arange(len(pairs)) == 7, 1.001, 1))
    assert not matches(distances=distances[[1, 0, *range(2, len(pairs))]])
    assert not matches(pairs=pairs[1:], distances=distances[1:])
    assert not matches(truth=truth[::-1])
    assert not matches(radio_range=None)
    assert not Fingerprint.of(instance).matches(Fingerprint.of(dataclasses.replace(instance, truth=None)))
