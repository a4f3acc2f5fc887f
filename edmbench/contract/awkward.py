"""Checks on the kinds of input that break other tools. Each goes through Python and through a file."""

from typing import Any

import numpy as np
import scipy.sparse

from ..instance import generate
from ..problem import Problem
from .trial import (
    NEAR,
    SAME,
    Data,
    NotApplicable,
    Trial,
    difference,
    extent,
    refused,
    require,
    require_same,
    warned,
)


def array_types(trial: Trial) -> None:
    """Gives one answer for integers, float32, masked arrays, DataFrames and sparse matrices."""
    import pandas as pd

    data = trial.plain
    matrix, expected = data.matrix(), trial.answer(data).points
    whole = np.nan_to_num(matrix).astype(np.uint8)  # Squares of these overflow.
    forms = {
        "masked integers": np.ma.array(whole, mask=np.isnan(matrix)),
        "float32": matrix.astype(np.float32),
        "a DataFrame": pd.DataFrame(matrix, data.labels, data.labels),
        "a sparse matrix": scipy.sparse.csr_array(whole),
    }
    problems = {
        name: Problem.from_matrix(form, data.dim, radio_range=data.radio_range)
        for name, form in forms.items()
    }
    np.save(trial.folder / "integers.npy", whole)
    np.save(trial.folder / "float32.npy", forms["float32"])
    forms["a DataFrame"].to_csv(trial.folder / "frame.csv")
    scipy.sparse.save_npz(trial.folder / "sparse.npz", forms["a sparse matrix"])
    for name in ("integers.npy", "float32.npy", "frame.csv", "sparse.npz"):
        options: dict[str, Any] = {"dim": data.dim, "radio_range": data.radio_range, "missing": 0}
        problems[name] = generate("file", path=trial.folder / name, **options).problem
    for name, problem in problems.items():
        require_same(trial.solve(problem).points, expected, f"from {name}")


def units(trial: Trial) -> None:
    """Gives the same answer, scaled, in units of 1e-12 and 1e12."""
    variants = [trial.plain, *([trial.anchored()] if trial.handles.anchors else [])]
    if trial.handles.bounds is True:
        variants.append(trial.plain.but(lower=0.9 * trial.plain.distances, upper=1.1 * trial.plain.distances))
    for data in variants:
        for factor in (1e-12, 1e12):
            points = trial.answer(data.scaled(factor)).points / factor
            require_same(points, trial.answer(data).points, f"in units of {factor:g}", rigid=not data.anchors)


def map_coordinates(trial: Trial) -> None:
    """Gives the same answer, shifted, with anchors near 1e7."""
    data = trial.anchored().scaled(0.05)
    points = trial.answer(data.but(truth=data.truth + 1e7)).points - 1e7
    require_same(points, trial.answer(trial.anchored()).points * 0.05, "with the anchors near 1e7")


def asymmetry(trial: Trial) -> None:
    """Averages the two triangles, in silence for round-off and else with a warning of the worst pair."""
    data = trial.plain
    i, j = data.pairs[3]
    path = trial.folder / "asymmetric.txt"
    for gap, warning in ((2.0**-30, None), (4.0, f"worst is {i} to {j}")):
        matrix = data.matrix()
        matrix[i, j] += gap
        matrix[j, i] -= gap
        np.savetxt(path, matrix)
        with warned(warning):
            direct = Problem.from_matrix(matrix, data.dim, radio_range=data.radio_range)
        with warned(warning):
            read = generate("file", path=path, dim=data.dim, radio_range=data.radio_range).problem
        for problem in (direct, read):
            _require_averaged(trial, problem, "the triangles")


def repeated_pairs(trial: Trial) -> None:
    """Averages a repeated pair, with a warning that names it."""
    data = trial.plain
    distances = np.append(data.distances, data.distances[0] + 3)
    distances[0] -= 3
    repeated = data.but(pairs=np.vstack([data.pairs, data.pairs[0, ::-1]]), distances=distances)
    for build in (Data.problem, trial.read):
        with warned("worst is p{} to p{}".format(*data.pairs[0])):
            problem = build(repeated)
        _require_averaged(trial, problem, "the repeats")
    distances = distances.copy()
    distances[[0, -1]] = distances[[-1, 0]]
    with warned("worst is"):
        swapped = repeated.but(distances=distances).problem()
    require_same(
        trial.solve(swapped).points, trial.solve(problem).points, "with the repeats in the other order"
    )


def _require_averaged(trial: Trial, problem: Problem, what: str) -> None:
    """A solver that takes the single readings may count two for more than one, and learn from their gap."""
    moved = difference(trial.solve(problem).points, trial.answer(trial.plain).points)
    allowed = NEAR if trial.handles.readings and problem.readings is not None else SAME
    require(moved <= allowed, f"against the mean of {what}, a point moved by {moved:.2g} times the extent")


def zero_distances(trial: Trial) -> None:
    """Takes a zero distance as data and not as a gap, and puts duplicate points together."""
    truth = np.vstack([trial.plain.truth, trial.plain.truth[0]])
    data = Data.exact(truth, trial.dim)
    answers = [trial.answer(data)]
    if trial.handles.missing:
        near = trial.survey(np.vstack([truth[:-1], truth[0] + 2]))
        is_twin = (near.pairs == [0, len(truth) - 1]).all(axis=1)
        zero, gap = (near.but(distances=np.where(is_twin, mark, near.distances)) for mark in (0, np.nan))
        moved = difference(trial.answer(zero).points, trial.answer(gap).points, rigid=True)
        require(moved > 1e-9, "a distance of 0 gives the same answer as a missing one")
        # Only the zero ties the duplicate to the rest. A relaxation may stretch such a lone tie on purpose
        # and count on refinement, so this run has that if the solver declares it.
        kept = (data.pairs[:, 1] < len(truth) - 1) | (data.distances == 0)
        lone = data.but(pairs=data.pairs[kept], distances=data.distances[kept])
        answers.append(trial.answer(lone, refine=trial.entry.refine))
    for answer in answers:
        apart = np.linalg.norm(answer.points[0] - answer.points[-1]) / extent(answer.points)
        require(apart < 0.1, f"two points at distance 0 lie {apart:.2g} times the extent of the answer apart")


def coincident_points(trial: Trial) -> None:
    """Gives finite points if every distance is zero."""
    trial.answer(Data.exact(np.zeros_like(trial.plain.truth), trial.dim))


def disconnected_graph(trial: Trial) -> None:
    """Is refused with the components' sizes and labels, unless the largest is asked for."""
    data, n = trial.plain, len(trial.plain.truth)
    split = data.but(
        truth=np.vstack([data.truth, data.truth[:2] + 1000]),
        pairs=np.vstack([data.pairs, [n, n + 1]]),
        distances=np.append(data.distances, 5),
    )
    for problem in (split.problem(), trial.read(split)):
        with refused(rf"sizes {n} \(p0, p1.*2 \(p{n}, p{n + 1}\).*largest_component"):
            trial.solve(problem)
    points = trial.answer(split, largest_component=True).points
    require(np.isnan(points[n:]).all(), "points outside the largest component were given coordinates")
    require_same(points[:n], trial.answer(data).points, "as the largest component")


def weak_anchors(trial: Trial) -> None:
    """Gives finite points and a warning if the anchors are too few or collinear."""
    truth = trial.plain.truth.copy()
    truth[2 : trial.dim + 1] = truth[0] + np.linspace(0.4, 0.6, trial.dim - 1)[:, None] * (
        truth[1] - truth[0]
    )
    variants = {"too few": trial.anchored(count=1)}
    if trial.dim > 1:
        variants["collinear"] = trial.anchored(trial.survey(truth), trial.dim + 1)
    for fault, data in variants.items():
        for problem in (data.problem(), trial.read(data)):
            with warned(f"anchors are {fault}.*ambiguous"):
                trial.solve_afresh(problem)


def non_euclidean(trial: Trial) -> None:
    """Gives finite points for distances that no points have."""
    data = Data.exact(trial.plain.truth, trial.dim)
    trial.answer(data.but(distances=np.random.default_rng(3).lognormal(size=len(data.pairs))))


def spare_dimensions(trial: Trial) -> None:
    """Gives finite points if asked for more dimensions than the data have."""
    dim = 3 if trial.takes_dim(3) else trial.dim
    trial.answer(Data.exact(np.arange(12.0)[:, None], dim))


def few_points(trial: Trial) -> None:
    """Gives finite points for two points, and for three."""
    for n in (3, 2):
        trial.answer(Data.exact(trial.plain.truth[:n], trial.dim))


def one_dimension(trial: Trial) -> None:
    """Gives finite points on a line."""
    if not trial.takes_dim(1):
        raise NotApplicable("does not work in one dimension")
    trial.answer(trial.plain.but(dim=1))


def faulty_entries(trial: Trial) -> None:
    """Never meets a gap marked −1, an infinite distance or crossed bounds: each is refused with its place."""
    data = trial.plain
    is_last = np.arange(len(data.pairs)) == len(data.pairs) - 1
    row = 1 + len(data.truth) + len(data.pairs)
    for faulty, column in (
        (data.but(distances=np.where(is_last, -1, data.distances)), 3),
        (data.but(distances=np.where(is_last, np.inf, data.distances)), 3),
        (data.but(lower=data.distances + 2 * is_last, upper=data.distances + 1), 4),
    ):
        with refused("between p{} and p{}".format(*data.pairs[-1])):
            trial.solve(faulty.problem())
        with refused(rf"pairs\.csv, row {row}, column {column}:"):
            trial.solve(trial.read(faulty))


CHECKS = (
    array_types,
    units,
    map_coordinates,
    asymmetry,
    repeated_pairs,
    zero_distances,
    coincident_points,
    disconnected_graph,
    weak_anchors,
    non_euclidean,
    spare_dimensions,
    few_points,
    one_dimension,
    faulty_entries,
)
