"""What a solver declares that it handles, and the checks of a problem that come before any solve."""

import dataclasses
from typing import Literal

import numpy as np

from .errors import Unsupported, warn
from .problem import Problem
from .transforms import components

#: Anchors whose spread along a direction is below this share of their largest have none there but round-off.
_FLAT = 1e-6


@dataclasses.dataclass(frozen=True, kw_only=True)
class Handles:
    """The kinds of problem that a solver takes. Any other is refused with the reason.

    "ignored" runs the solver on the distances alone, with a warning.
    """

    missing: bool = True
    #: `solve` moves the points onto the anchors, so a solver need not do that itself.
    anchors: bool = True
    weights: bool | Literal["ignored"] = False
    bounds: bool | Literal["ignored"] = False
    negative: bool = False
    dims: tuple[int, ...] | None = None
    max_points: int | None = None
    # A solver that leaves one of these four off is not refused. It gets the plain version of the problem.
    #: Repeated and negative readings. Otherwise each pair has the median of its readings, and at least 0.
    readings: bool = False
    #: Stated standard errors. Otherwise they become weights, if the solver takes those.
    sigma: bool = False
    #: Pairs with bounds and no distance. A solver that takes them may meet few distances or none.
    bounds_only: bool = False
    #: Points of which only some coordinates are known. The solver must keep those in place itself.
    partial_anchors: bool = False

    def too_large(self, problem: Problem) -> bool:
        return self.max_points is not None and problem.n > self.max_points

    def refusal(self, problem: Problem) -> str | None:
        """What the solver lacks for this problem, if anything."""
        if self.too_large(problem):
            return f"takes at most {self.max_points} points, not {problem.n}"
        if self.dims is not None and problem.dim not in self.dims:
            return f"works in {' or '.join(map(str, self.dims))} dimensions, not {problem.dim}"
        if not self.anchors and len(problem.anchor_indices):
            return "does not take anchors"
        if not self.weights and problem.weights is not None:
            return "does not take weights"
        if not self.bounds and problem.lower is not None:
            return "does not take bounds"
        if not self.negative and problem.comparative and problem.distances.min() < 0:
            return "does not take negative distances"
        if not self.missing and (absent := _missing_pairs(problem)):
            return f"needs every distance, and {absent} are missing"
        return None

    def warn_of_ignored(self, problem: Problem, solver: str) -> None:
        for name, given in (("weights", problem.weights), ("bounds", problem.lower)):
            if given is not None and getattr(self, name) == "ignored":
                warn(f"{solver} ignores the {name} and uses the distances alone")


def _missing_pairs(problem: Problem) -> int:
    if problem.features is not None and np.isnan(problem.features).any(axis=1).sum() < 2:
        return 0
    return problem.n * (problem.n - 1) // 2 - len(problem.pairs)


def require_connected(problem: Problem) -> None:
    component = components(problem)
    count = int(component.max()) + 1
    if count == 1:
        return
    described = []
    for number in range(min(count, 5)):
        members = np.flatnonzero(component == number)
        names = ", ".join(problem.label(int(index)) for index in members[:4]) + ", …" * (len(members) > 4)
        described.append(f"{len(members)} ({names})")
    sizes = ", ".join(described) + ", …" * (count > 5)
    raise Unsupported(
        f"the points are disconnected: {count} components of sizes {sizes}; "
        "add distances between them, or keep only the largest with the option largest_component"
    )


def warn_of_weak_anchors(problem: Problem) -> None:
    anchors = problem.anchor_points
    if not len(anchors):
        return
    _, spread, axes = np.linalg.svd(anchors - anchors.mean(axis=0), full_matrices=False)
    spanned = int(np.count_nonzero(spread > _FLAT * spread[0]))
    if len(problem.partial_indices):
        # A known coordinate along an axis that leaves the anchors' span fixes one more direction.
        leaves_span = (axes[:spanned] ** 2).sum(axis=0) < 1 - _FLAT
        spanned += bool(np.isfinite(problem.partial_points[:, leaves_span]).any())
    if spanned < problem.dim:
        fault = "are too few" if len(anchors) <= problem.dim else "are collinear or coplanar"
        motion = "reflection" if spanned == problem.dim - 1 else "rotation and reflection"
        warn(
            f"the anchors {fault}, so the answer is ambiguous up to a {motion}; "
            f"{problem.dim + 1} anchors in general position would fix it"
        )
