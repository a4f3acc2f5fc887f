"""The registry of solvers, and the one path by which any of them is run."""

import dataclasses
from collections.abc import Callable, Sequence
from typing import Any, Literal, TypeVar

import numpy as np

from . import descent, packages, refinement
from .arrays import Floats
from .capabilities import Handles, require_connected, warn_of_weak_anchors
from .clock import Stopwatch
from .errors import EdmbenchError, Unsupported, warn
from .geometry import procrustes
from .plain import plain_version
from .problem import Problem
from .registry import Entry, Registry
from .solution import Solution, Status
from .transforms import components, restricted

DEFAULT_SOLVER = "mle"

#: What least-squares refinement uses of a problem.
_REFINED = Handles(weights=True, negative=True, partial_anchors=True)

Solver = TypeVar("Solver", bound=Callable[..., Solution])


@dataclasses.dataclass(frozen=True)
class SolverEntry(Entry):
    handles: Handles
    refine: bool
    needs: tuple[packages.Package, ...] = ()


SOLVERS: Registry[SolverEntry] = Registry(
    "solver",
    "edmbench.solvers",
    reserved="admmsnl arap cailliez cmds dingqi embed enewton evedm fits isomap lingoes lle llemds mbo "
    "mbo_gd mle ncg pc ppas preeedm sdp sdp_edm sfsdp smacof sqredm",
)


def register_solver(
    handles: Handles | None = None, *, refine: bool = False, needs: Sequence[packages.Package] = ()
) -> Callable[[Solver], Solver]:
    """Make `function(problem[, options]) -> Solution` a solver of its own name.

    `refine` says whether least-squares refinement follows it unless the caller says otherwise.
    `needs` names the optional packages of a built-in solver, which is skipped without them.
    """
    if callable(handles):
        raise EdmbenchError("write @edmbench.register_solver() with its parentheses")

    def register(function: Solver) -> Solver:
        SOLVERS.add(SolverEntry(function, handles or Handles(), refine, tuple(needs)))
        return function

    return register


def solve(
    problem: Problem,
    solver: str = DEFAULT_SOLVER,
    *,
    refine: bool | Literal["descent"] | None = None,
    largest_component: bool = False,
    **options: Any,
) -> Solution:
    """Run a solver, given by name or by the path of its file. Further keywords are its options.

    `refine=None` does as the solver declares, and `refine="descent"` takes the papers' 500 steps of
    steepest descent in place of a refinement that converges. A disconnected problem is refused, unless
    `largest_component` is set: then the points outside that component come back as NaN.
    """
    if not isinstance(problem, Problem):
        raise EdmbenchError(f"solve takes a Problem, not {type(problem).__name__}; see Problem.from_matrix")
    entry = SOLVERS.get(solver)
    settings = entry.options(options)
    if largest_component and not (keep := components(problem) == 0).all():
        part = solve(restricted(problem, keep), solver, refine=refine, **options)
        return _padded(part, keep)
    # No solver takes a disconnected problem, so that is said first, unless finding it out could be costly.
    if not entry.handles.too_large(problem):
        require_connected(problem)
    problem, losses = plain_version(problem, entry.handles)
    _require_handled(entry, problem)
    packages.load(entry.needs, entry.name)
    for loss in losses:
        warn(f"{entry.name} {loss}")
    warn_of_weak_anchors(problem)
    entry.handles.warn_of_ignored(problem, entry.name)

    solver_clock, refine_clock = Stopwatch(), Stopwatch()
    with solver_clock.running():
        solution = entry.call(problem, settings)
    points, unrefined = _onto_anchors(problem, _checked_points(entry, problem, solution)), None
    if entry.refine if refine is None else refine:
        improve = descent.descend if refine == "descent" else refinement.refine
        with refine_clock.running():
            points, unrefined = improve(plain_version(problem, _REFINED)[0], points), points
    return dataclasses.replace(
        solution,
        points=points,
        unrefined_points=unrefined,
        time=solver_clock.seconds + refine_clock.seconds,
        refine_time=refine_clock.seconds,
    )


def _require_handled(entry: SolverEntry, problem: Problem) -> None:
    reason = entry.handles.refusal(problem)
    if reason is None:
        return
    fitting = [
        name
        for name, other in SOLVERS.all().items()
        if other.handles.refusal(problem) is None and not packages.lacking(other.needs)
    ]
    fitting.sort(key=lambda name: name != DEFAULT_SOLVER)
    remedy = f"use {' or '.join(fitting[:2])}" if fitting else "no solver takes this problem as it is"
    raise Unsupported(f"{entry.name} {reason}; {remedy}")


def _checked_points(entry: SolverEntry, problem: Problem, solution: Solution) -> Floats:
    if not isinstance(solution, Solution) or not isinstance(solution.status, Status):
        raise TypeError(f"{entry.name} must return an edmbench.Solution whose status is an edmbench.Status")
    points = np.array(solution.points, dtype=float, order="C")
    # A solver that searched for the dimension answers in the one that it found.
    shape = (problem.n, solution.info.get("dimension", problem.dim))
    if points.shape != shape:
        raise TypeError(f"{entry.name} returned points of shape {points.shape}, not {shape}")
    if not np.isfinite(points).all():
        raise FloatingPointError(f"{entry.name} returned points that are not finite")
    return points


def _onto_anchors(problem: Problem, points: Floats) -> Floats:
    """Move the points rigidly into the anchors' frame, unless the solver kept the anchors in place."""
    indices, anchors = problem.anchor_indices, problem.anchor_points
    if len(indices):
        in_place = np.abs(points[indices] - anchors).max() <= 1e-9 * np.ptp(points, axis=0).max()
        points = points if in_place else procrustes(points, anchors, on=indices)
        points[indices] = anchors
    return points


def _padded(part: Solution, keep: np.ndarray) -> Solution:
    """The solution of one component, with a row of NaN for each point outside it."""

    def pad(points: Floats) -> Floats:
        full = np.full((len(keep), points.shape[1]), np.nan)
        full[keep] = points
        return full

    return dataclasses.replace(
        part,
        points=pad(part.points),
        unrefined_points=None if part.unrefined_points is None else pad(part.unrefined_points),
        info=part.info | {"component": np.flatnonzero(keep)},
    )
