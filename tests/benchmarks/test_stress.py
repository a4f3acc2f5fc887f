"""mle on dissimilarities, against scikit-learn's MDS for time and against three solvers for stress."""

import pytest

import edmbench

pytestmark = pytest.mark.filterwarnings("ignore::edmbench.DataWarning")

CASES = [("morse", {}), ("kinship", {}), ("wish", {})] + [
    (name, {"n": n}) for name in ("tree", "bray_curtis") for n in (30, 100, 300, 1000)
]


@pytest.mark.parametrize(("name", "options"), CASES, ids=str)
def test_against_the_best_of_three(race, report, data_folder, name, options):
    pytest.importorskip("s_gd2")
    instance = edmbench.generate(name, **options)
    problem, label = instance.problem, f"{name} n={instance.problem.n}"
    edmbench.solve(problem, "sklearn_mds")
    ours, theirs = race(
        f"mle against scikit-learn's MDS on {label}",
        lambda: edmbench.solve(problem),
        lambda: edmbench.solve(problem, "sklearn_mds"),
        target=1,
        peer_rounds=3,
    )
    peers = [theirs, *(edmbench.solve(problem, solver) for solver in ("smacof", "sgd2"))]
    ratio = edmbench.score(instance, ours)["stress"] / min(
        edmbench.score(instance, each)["stress"] for each in peers
    )
    report(f"stress over the best of smacof, scikit-learn and s_gd2 on {label}: {ratio:.4f}")
    assert ratio < 1.005
