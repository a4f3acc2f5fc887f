import math

import pytest

from edmbench import EdmbenchError
from edmbench.experiment import catalogue
from edmbench.experiment.claims import findings
from edmbench.experiment.selection import Selection, narrow
from tests.made import experiment_of, results_of

#: By solver, the error on the cases n = 1, 2 and 3.
ERRORS = {"a": [1.0, 2.0, 3.0], "b": [4.0, 2.4, 2.0], "ours": [0.1, 0.1, 0.1]}


def stating(claim):
    return experiment_of(
        "solvers: {a: {}, b: {}, ours: {apart: true}}\n"
        "cases: [{label: 'n={n}', problem: snla, grid: {n: [1, 2, 3]}}]\n"
        f"claims: [{{says: So it is., metric: rrmsd, {claim}}}]"
    )


def finding(experiment, changes=(), **keys):
    runs = {
        (f"n={index + 1}", solver): {"rrmsd": [error], "rmsd": [2 * error]}
        for solver, errors in ERRORS.items()
        for index, error in enumerate(errors)
    }
    (found,) = findings(results_of(experiment, runs | dict(changes), **keys))
    return found


@pytest.mark.parametrize(
    ("claim", "outcome"),
    [
        ("solver: a, lowest: true", "fails"),
        ("solver: a, lowest: true, without: n=3", "holds"),
        ("solver: a, lowest: [b, ours], without: n=3", "fails"),
        ("solver: a, lowest: true, share: most", "holds"),
        ("solver: a, lowest: true, share: 0.7", "fails"),
        ("solver: a, lowest: true, factor: 1.5", "holds"),
        ("solver: a, highest: true, cases: n=3", "holds"),
        ("solver: [a, b], below: 4", "holds"),
        ("solver: [a, b], below: 3.9", "fails"),
        ("solver: a, above: ours, factor: 10", "holds"),
        ("solver: a, above: ours, factor: 11", "fails"),
        ("solver: a, below: a.rmsd", "holds"),
        ("solver: a, near: b, cases: n=2", "holds"),
        ("solver: a, near: b, cases: n=2, factor: 1.1", "fails"),
        ("solver: a, near: case.n, factor: 1", "holds"),
        ("solver: a, grows: n", "holds"),
        ("solver: b, grows: n", "fails"),
        ("solver: b, falls: n", "holds"),
        ("solver: ours, falls: n", "fails"),
        ("solver: a, grows: absent", "not checked"),
        ("solver: a, below: absent", "not checked"),
        ("solver: a, below: 9, cases: absent", "not checked"),
    ],
)
def test_each_relation_can_hold_and_fail(claim, outcome):
    assert finding(stating(claim)).outcome == outcome


def test_the_evidence_names_who_leads_instead():
    found = finding(stating("solver: a, lowest: true"))
    assert found.evidence == "true in 2 of 3 cases; 0.250 to 1.50 times the lowest other, b leads in 1"


def test_two_solvers_are_compared_on_the_seeds_that_they_share():
    longer = {("n=1", "a"): {"rrmsd": [1.0, 99.0]}}
    assert finding(stating("solver: a, below: b, cases: n=1"), longer).outcome == "holds"


@pytest.mark.parametrize("relation", ["below: 9", "grows: n"])
def test_a_failed_run_counts_against_the_solver(relation):
    broken = {("n=1", "a"): {"rrmsd": [1.0, math.nan]}}
    assert finding(stating(f"solver: a, {relation}"), broken).outcome == "fails"


@pytest.mark.parametrize("selection", [Selection(cases=("n=1",)), Selection(solvers=("a", "ours"))])
def test_a_selection_cannot_make_a_claim_hold(selection):
    (narrowed,) = narrow([stating("solver: a, lowest: true")], selection)
    assert finding(narrowed).outcome == "not checked"


def test_cases_without_data_are_left_out_and_counted():
    found = finding(stating("solver: a, lowest: true"), lacking=["n=3"])
    assert (found.outcome, found.evidence.rpartition("; ")[2]) == ("holds", "no data for 1 more")


@pytest.mark.parametrize(
    "claim", ["solver: a", "solver: a, below: 1, above: 0", "solver: a, below: 1, share: 2"]
)
def test_a_faulty_claim_is_refused_by_its_words(claim):
    with pytest.raises(EdmbenchError, match="So it is"):
        stating(claim)


def test_a_file_that_extends_a_papers_does_not_take_its_claims(tmp_path):
    (tmp_path / "mine.yaml").write_text("extends: table4")
    assert catalogue.load("qiyuan2014/table4").claims
    assert not catalogue.load(str(tmp_path / "mine.yaml")).claims
