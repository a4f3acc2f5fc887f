"""Hybrid convex and nonconvex ADMM for the stress Σ w(‖xi − xj‖ − δ)²: Piovesan & Erseghe (2018).

Each node holds its own point and a copy of each neighbour's, and ADMM drives the copies to agree.
A node begins on the convex cost max(‖xi − xj‖ − δ, 0)², and turns to the stress once its copies nearly do.
"""

import dataclasses
from typing import Literal

import numpy as np
import scipy.sparse
from scipy.sparse.csgraph import dijkstra

from edmbench import Handles, Problem, Solution, Status, Unsupported, option, register_solver
from edmbench.arrays import Bools, Floats
from edmbench.transforms import Frame, anchor_mask, normalised, with_anchor_pairs

from .blocks.draws import fixed_normals
from .rivals.consensus import Consensus
from .rivals.network import anchors_span, links_of, path_start
from .rivals.rounds import Rounds

CONVEX_PENALTY, STRESS_PENALTY = 0.005, 0.05
#: A node leaves the convex cost once its residual is below this share of the network's width.
SWITCH = 0.003
#: Its penalty then grows by GROWTH in each round that leaves more than PROGRESS of its residual.
GROWTH, PROGRESS = 1.01, 0.98
#: Below this residual the penalty rests, because more of it would freeze the points short of a minimum.
SETTLED = 1e-4
#: In the authors' program, every node takes this many rounds on the convex cost.
CONVEX_ROUNDS = 5
#: The program scatters the sensors about the origin with this standard deviation, in the problem's units.
SCATTER = 0.01
#: Pairs times rounds: this much takes about half a minute.
MAX_WORK = 500_000_000


@dataclasses.dataclass(frozen=True)
class Options:
    start: Literal["paths", "centre", "origin"] = option(
        "paths", "scaling along shortest paths, the anchors' centre, or the origin as the authors do"
    )
    tolerance: float = option(
        1e-6, "stop once the primal and dual residuals are below this share of the width", at_least=0
    )
    max_iterations: int = option(2000, "the most rounds of messages", at_least=1)
    original: bool = option(False, "take the messages and the switching rule of the authors' program")


@register_solver(Handles(weights=True, bounds="ignored", max_points=5000))
def admmsnl(problem: Problem, options: Options) -> Solution:
    """Distributed ADMM on the stress, begun on its convex relaxation."""
    if len(problem.pairs) * options.max_iterations > MAX_WORK:
        raise Unsupported(
            f"admmsnl takes at most {MAX_WORK // options.max_iterations} pairs for {options.max_iterations} "
            f"rounds, not {len(problem.pairs)}; lower max_iterations or use smacof"
        )
    # The program's constants are lengths in the problem's own units.
    scaled, frame = normalised(problem, 1.0 if options.original else _width(problem))
    start = _start(scaled, frame, options)
    network = (Rounds if options.original else Consensus)(links_of(scaled), start, ~anchor_mask(problem))
    schedule = (_OriginalSchedule if options.original else _Schedule)(problem.n)

    status, iterations = Status.ITERATION_LIMIT, 0
    while iterations < options.max_iterations and status is not Status.CONVERGED:
        iterations += 1
        earlier_points, penalties = network.points.copy(), schedule.penalties
        network.minimise_locally(penalties, schedule.convex)
        residuals, highest_nearby = network.exchange(penalties)
        dual_residual = np.abs(penalties[:, None] * (network.points - earlier_points)).max()
        if not schedule.convex.any() and max(residuals.max(), dual_residual) <= options.tolerance:
            status = Status.CONVERGED
        schedule.update(residuals, highest_nearby)

    info = {"iterations": iterations, "disagreement": float(residuals.max()) * frame.unit}
    return Solution(frame.restore(network.points), status, info)


class _Schedule:
    """Each node's penalty, and whether it is still on the convex cost."""

    def __init__(self, n: int) -> None:
        self.penalties: Floats = np.full(n, CONVEX_PENALTY)
        self.convex: Bools = np.ones(n, dtype=bool)
        self._residuals: Floats = np.zeros(n)
        self._stirred: Bools = np.zeros(n, dtype=bool)

    def update(self, residuals: Floats, highest_nearby: Floats) -> None:
        # A node whose penalty is far below a neighbour's would never come to agree with it.
        self.penalties = highest_nearby
        self.penalties[~self.convex & (residuals > np.maximum(PROGRESS * self._residuals, SETTLED))] *= GROWTH
        # A node that the anchors' pull has yet to reach has a small residual too, and waits for the others.
        quiet = residuals < SWITCH
        self._stirred |= ~quiet
        self.convex &= ~(quiet & (self._stirred | quiet[self.convex].all()))
        self.penalties[~self.convex] = np.maximum(self.penalties[~self.convex], STRESS_PENALTY)
        self._residuals = residuals


class _OriginalSchedule:
    """The program's rule: a node also switches once a neighbour has, so the first switch spreads."""

    def __init__(self, n: int) -> None:
        self.penalties: Floats = np.full(n, CONVEX_PENALTY)
        self.convex: Bools = np.ones(n, dtype=bool)
        self._residuals: Floats = np.zeros(n)
        self._rounds = 0

    def update(self, residuals: Floats, highest_nearby: Floats) -> None:
        self._rounds += 1
        grown = highest_nearby * np.where(residuals > PROGRESS * self._residuals, GROWTH, 1.0)
        self.penalties = np.where(self.convex, CONVEX_PENALTY, grown)
        if self._rounds >= CONVEX_ROUNDS:
            switching = self.convex & ((residuals < SWITCH) | (highest_nearby > CONVEX_PENALTY))
            self.penalties[switching], self.convex[switching] = STRESS_PENALTY, False
        self._residuals = residuals


def _start(problem: Problem, frame: Frame, options: Options) -> Floats:
    # From the centre, no step leaves the flat that the anchors span.
    if options.start == "paths" or not anchors_span(problem):
        return path_start(problem)
    points = np.zeros((problem.n, problem.dim))
    if options.start == "origin":
        points += (SCATTER * fixed_normals(problem.n, problem.dim) - frame.origin) / frame.unit
    points[problem.anchor_indices] = problem.anchor_points
    return points


def _width(problem: Problem) -> float:
    """The side of a cube whose diagonal is as long as the network, by two sweeps of shortest paths."""
    joined = with_anchor_pairs(problem)
    graph = scipy.sparse.csr_array((joined.distances, tuple(joined.pairs.T)), shape=(problem.n, problem.n))
    farthest = dijkstra(graph, directed=False, indices=0).argmax()
    return float(dijkstra(graph, directed=False, indices=farthest).max() / np.sqrt(problem.dim))
