"""Checks that a solver answers as the interface says, and does what it declares."""

import dataclasses
import numbers
import tracemalloc
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..errors import Unsupported
from ..geometry import pair_lengths
from ..instance import generate
from ..problem import Problem
from ..solution import Status
from .trial import Breach, Data, NotApplicable, Trial, difference, refused, require, require_same, warned


def ordinary_problem(trial: Trial) -> None:
    """Gives finite points whose distances follow the measured ones."""
    try:
        points = trial.answer(trial.plain).points
    except Unsupported as reason:
        raise Breach(f"it refused twelve points that its Handles accept: {reason}") from None
    fitted = pair_lengths(points, trial.plain.pairs)
    agreement = np.corrcoef(fitted, trial.plain.distances)[0, 1] if np.ptp(fitted) else 0.0
    require(agreement > 0.5, f"fitted and measured distances have a correlation of only {agreement:.2f}")


def determinism(trial: Trial) -> None:
    """Gives the same points each time."""
    problem = trial.plain.problem()
    first, second = trial.solve(problem).points, trial.solve_afresh(problem).points
    require(
        difference(second, first) < 1e-9, "two runs differ; draw random numbers from np.random.default_rng(0)"
    )


def plain_info(trial: Trial) -> None:
    """Keeps only numbers, text, lists, dicts and arrays in info, and nothing n×n."""
    n = len(trial.plain.truth)
    for name, value in trial.answer(trial.plain).info.items():
        for leaf in _leaves(value):
            is_array = isinstance(leaf, np.ndarray) and not leaf.dtype.hasobject
            plain = is_array or isinstance(leaf, numbers.Real | np.bool_ | str | None)
            require(plain, f"info[{name!r}] holds a {type(leaf).__name__}, which cannot be stored")
            require(np.shape(leaf) != (n, n), f"info[{name!r}] is n×n; keep it only if an option asks")


def _leaves(value: Any) -> Iterator[Any]:
    if isinstance(value, dict | list | tuple):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _leaves(item)
    else:
        yield value


def iteration_limit(trial: Trial) -> None:
    """At max_iterations, returns the last iterate with that status."""
    if "max_iterations" not in {field.name for field in dataclasses.fields(trial.entry.options_type)}:
        raise NotApplicable("has no option max_iterations")
    plain = trial.plain
    rough = plain.but(
        distances=plain.distances * np.random.default_rng(2).uniform(0.5, 1.5, len(plain.pairs))
    )
    for data in (plain, rough, rough.but(distances=np.random.default_rng(3).permutation(rough.distances))):
        free = trial.answer(data)
        require("iterations" in free.info, "info lacks iterations")
        if free.info["iterations"] > 2:
            cut = trial.answer(data, max_iterations=1)
            require(
                cut.status is Status.ITERATION_LIMIT, f"the status at max_iterations=1 is {cut.status.value}"
            )
            require(np.ptp(cut.points) > 0, "at max_iterations=1 all points coincide")
            return
    raise NotApplicable("needs no more than two iterations")


def with_outlier(trial: Trial) -> tuple[Data, np.ndarray]:
    """The plain problem with one distance far too long, and which one that is."""
    distances = trial.plain.distances
    is_outlier = np.arange(len(distances)) == np.argsort(distances)[len(distances) // 4]
    return trial.plain.but(distances=np.where(is_outlier, 2 * distances, distances)), is_outlier


def _as_declared(trial: Trial, name: str, bare: Data, data: Data) -> None:
    declared = getattr(trial.handles, name)
    if not declared:
        with refused(f"does not take {name}"):
            trial.answer(data)
    elif declared == "ignored":
        with warned(f"ignores the {name}"):
            points = trial.solve_afresh(data.problem()).points
        require_same(points, trial.answer(bare).points, f"with {name} that it declares ignored", rigid=True)
    else:
        moved = difference(trial.answer(data).points, trial.answer(bare).points, rigid=True)
        require(moved > 1e-6, f'the {name} change nothing; use them, or declare {name}="ignored"')


def weights(trial: Trial) -> None:
    """Uses, ignores or refuses weights, as it declares."""
    bare, is_outlier = with_outlier(trial)
    _as_declared(trial, "weights", bare, bare.but(weights=np.where(is_outlier, 0.01, 1.0)))


def bounds(trial: Trial) -> None:
    """Uses, ignores or refuses bounds, as it declares."""
    bare, is_outlier = with_outlier(trial)
    # These bounds vouch for the one distance that a good fit would override.
    lower, upper = (
        np.where(is_outlier, 0.95 * bare.distances, 0),
        np.where(is_outlier, 1.05 * bare.distances, np.inf),
    )
    _as_declared(trial, "bounds", bare, bare.but(lower=lower, upper=upper))


def missing_distances(trial: Trial) -> None:
    """Takes a bare chain of distances, or refuses gaps, as it declares."""
    data = Data.exact(trial.plain.truth, trial.dim)
    in_chain = data.pairs[:, 1] == data.pairs[:, 0] + 1
    chain = data.but(pairs=data.pairs[in_chain], distances=data.distances[in_chain])
    if trial.handles.missing:
        trial.answer(chain)
    else:
        with refused("needs every distance"):
            trial.answer(chain)


def comparative_distances(trial: Trial) -> None:
    """Takes or refuses negative squared distances, as it declares."""
    squared = trial.plain.matrix() ** 2
    squared -= np.nanquantile(squared, 0.2) * (1 - np.eye(len(squared)))
    problem = Problem.from_matrix(squared, trial.dim, squared=True)
    if trial.handles.negative:
        trial.solve(problem)
    else:
        with refused("does not take negative"):
            trial.solve(problem)


def features(trial: Trial) -> None:
    """Takes a table of features with gaps, from Python or from a file."""
    rows = np.column_stack([trial.plain.truth, trial.plain.truth[::-1] / 10, np.arange(12) / 3])
    rows[[2, 7], [0, -1]] = np.nan
    np.savetxt(path := trial.folder / "features.txt", rows)
    read = generate("file", path=path, dim=trial.dim).problem
    require_same(
        trial.solve(read).points, trial.solve(Problem.from_features(rows, trial.dim)).points, "from a file"
    )


def too_many_points(trial: Trial) -> None:
    """Is refused beyond max_points before any n×n array is made, and a solver that fits is named."""
    if trial.handles.max_points is None:
        raise NotApplicable("declares no max_points")
    n = max(trial.handles.max_points + 1, 2000)
    if n > 1_000_000:
        raise NotApplicable("takes more points than a quick check can make")
    chain = Problem.from_pairs(n, np.arange(n - 1)[:, None] + [0, 1], np.ones(n - 1), trial.dim)
    tracemalloc.start()
    try:
        with refused(r"takes at most \d+ points.*; use \w"):
            trial.solve_afresh(chain)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    require(peak < n * n, f"{peak} bytes were taken before the refusal")


CHECKS = (
    ordinary_problem,
    determinism,
    plain_info,
    iteration_limit,
    weights,
    bounds,
    missing_distances,
    comparative_distances,
    features,
    too_many_points,
)
