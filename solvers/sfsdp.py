"""The sparse semidefinite relaxation of Kim, Kojima, Waki & Yamashita (2012).

    minimise  Σ w |gᵀZg − δ²|   over   Z = [Y Xᵀ; X I] ⪰ 0,

on a thinned set of pairs. X holds the sensors and Y stands for XᵀX, so gᵀZg is a pair's squared length.
Only entries of Y on a chordal extension of those pairs are variables. They complete to some Z ⪰ 0 if and
only if the block of each maximal clique is positive semidefinite, so many small cones replace the large one.
"""

import dataclasses
import warnings

import numpy as np
import scipy.linalg
import scipy.sparse

from edmbench import Handles, Problem, Solution, Unsupported, option, register_solver
from edmbench.arrays import Bools, Floats, Ints
from edmbench.transforms import anchor_mask, normalised, with_anchor_pairs

from .blocks.conic import ConicOptions, quadratic_forms, solve_conic
from .blocks.scaling import classical_scaling
from .rivals.chordal import Clique, chordal_cliques, completed, thinned, thinned_by_number
from .rivals.cliques import first_simplex
from .rivals.network import anchors_span, laplacian, relative_weights

#: Without anchors, the reward for spread is this share of the one that would make the cost unbounded.
SPREAD = 0.05
#: Clarabel factors a dense block of order k²/2 for a cone of order k. Beyond this Σk⁶, SCS is the faster.
INTERIOR_POINT_WORK = 3e9


@dataclasses.dataclass(frozen=True, kw_only=True)
class Options:
    thin: bool = option(True, "drop pairs between well-connected points, which keeps the cliques small")
    degree: int | None = option(
        None, "a pair is dropped once both its ends have more than this many; null: dim + 2", at_least=1
    )
    max_entries: int = option(200_000, "refuse a problem whose cones hold more entries than this", at_least=1)
    backend: str | None = option(None, "a solver of cvxpy; null: Clarabel for small cliques, else SCS")
    tolerance: float | None = option(None, "its accuracy; null: 1e-3 for SCS, else 1e-6", above=0)
    max_iterations: int = option(2000, "the most iterations of SCS, Clarabel or CVXOPT", at_least=1)
    original: bool = option(
        False, "keep the pairs that the authors' program does; without anchors, fix a simplex"
    )


@register_solver(Handles(weights=True, bounds="ignored", max_points=2500))
def sfsdp(problem: Problem, options: Options) -> Solution:
    """Semidefinite relaxation on a thinned graph, with one small cone for each clique, through cvxpy."""
    import cvxpy

    spread = not (anchors_span(problem) and len(problem.anchor_indices) < problem.n)
    simplex = _anchored_on_simplex(problem) if spread and options.original else None
    anchored, problem = not spread or simplex is not None, simplex or problem
    problem, frame = normalised(problem if anchored else with_anchor_pairs(problem))
    is_anchor = anchor_mask(problem) & anchored
    kept = ~is_anchor[problem.pairs].all(axis=1)
    if options.thin:
        degree = options.degree or problem.dim + 2
        if options.original:
            kept = thinned_by_number(problem.pairs, is_anchor, problem.dim, degree)
        else:
            kept = thinned(problem.pairs, problem.distances, is_anchor, problem.dim + 1, degree)
    pairs, squares = problem.pairs[kept], problem.distances[kept] ** 2
    weights = relative_weights(problem)[kept]

    # Without anchors Z is Y alone, and the best-connected point lies at the origin.
    fixed = is_anchor if anchored else np.arange(problem.n) == np.bincount(pairs.ravel()).argmax()
    lift = _lift(problem, fixed, anchored)
    sensors, size = int(np.count_nonzero(~fixed)), lift.shape[1]
    cliques = chordal_cliques(sensors, (np.cumsum(~fixed) - 1)[pairs[~fixed[pairs].any(axis=1)]])
    blocks = [np.append(clique.members, np.arange(sensors, size)) for clique in cliques]
    settings = _settings(options, np.array([len(block) for block in blocks], dtype=float))
    expand, constant = _parametrisation(blocks, sensors, size)
    entries = cvxpy.Variable(expand.shape[1])

    def lengths(between: Ints) -> cvxpy.Expression:
        forms = quadratic_forms(lift[between[:, 0]] - lift[between[:, 1]])
        return (forms @ expand) @ entries + forms @ constant

    def build() -> cvxpy.Problem:
        cost = weights @ cvxpy.abs(lengths(pairs) - squares)
        if spread and len(fill := _fill_pairs(cliques, fixed, pairs)):
            cost -= SPREAD * _bounded_up_to(pairs, weights, fill, fixed) * cvxpy.sum(lengths(fill))
        cones: list[cvxpy.Constraint] = []
        for order in sorted({len(block) for block in blocks}):  # cvxpy is slow on many constraints.
            batch = np.array([block for block in blocks if len(block) == order])
            places = batch[:, :, None] * size + batch[:, None, :]
            flat = places.ravel(order="F")
            cones.append(cvxpy.PSD(cvxpy.reshape(expand[flat] @ entries + constant[flat], places.shape, "F")))
        return cvxpy.Problem(cvxpy.Minimize(cost), cones)

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*dimension greater than 2")  # cvxpy's note on a batch of cones.
        status, info = solve_conic(build, settings)
    values = np.zeros(entries.size) if entries.value is None else entries.value
    Z = (expand @ values + constant).reshape(size, size)
    if anchored:
        points = lift @ Z[:, sensors:]
    else:  # −2Y has the same centred part as the squared distances.
        points = classical_scaling(-2 * (lift @ (lift @ completed(Z, cliques)).T), problem.dim)
    differences = lift[pairs[:, 0]] - lift[pairs[:, 1]]
    info |= {
        "misfit": float(weights @ np.abs(quadratic_forms(differences) @ Z.ravel() - squares)) * frame.unit**2,
        "kept_pairs": len(pairs),
        "cliques": len(cliques),
        "largest_clique": max(len(clique.members) for clique in cliques),
    }
    return Solution(frame.restore(points), status, info)


def _anchored_on_simplex(problem: Problem) -> Problem | None:
    """The program's answer to a lack of anchors: dim + 1 points, all measured to each other, stand in."""
    problem = with_anchor_pairs(problem)
    if problem.n <= problem.dim + 1 or not (found := first_simplex(problem.squared_matrix(), problem.dim)):
        return None
    return dataclasses.replace(problem, anchor_indices=found[0], anchor_points=found[1])


def _settings(options: Options, orders: Floats) -> ConicOptions:
    """The back end for cones of these orders."""
    if orders @ orders > options.max_entries:
        raise Unsupported(
            f"sfsdp takes cones of at most {options.max_entries} entries in all, not {orders @ orders:.0f}; "
            "raise max_entries and allow minutes or hours"
        )
    backend = options.backend or ("Clarabel" if np.sum(orders**6) <= INTERIOR_POINT_WORK else "SCS")
    tolerance = options.tolerance or (1e-3 if backend.upper() == "SCS" else 1e-6)
    return ConicOptions(backend=backend, tolerance=tolerance, max_iterations=options.max_iterations)


def _lift(problem: Problem, fixed: Bools, anchored: bool) -> scipy.sparse.csr_array:
    """Point i is row i of this applied to the columns of [X I]."""
    positions = np.zeros((problem.n, problem.dim if anchored else 0))
    if anchored:
        positions[fixed] = problem.anchor_points
    units = scipy.sparse.eye_array(problem.n, format="csr")[:, ~fixed]
    return scipy.sparse.hstack([units, scipy.sparse.csr_array(positions)], format="csr")


def _parametrisation(blocks: list[Ints], sensors: int, size: int) -> tuple[scipy.sparse.csr_array, Floats]:
    """vec(Z) = expand·entries + constant, with one entry for each place in a block, bar those of I."""
    used = np.zeros((size, size), dtype=bool)
    for block in blocks:
        used[np.ix_(block, block)] = True
    rows, columns = np.nonzero(np.triu(used)[:sensors])
    places = np.concatenate([rows * size + columns, columns * size + rows])
    shares = np.tile(np.where(rows == columns, 0.5, 1.0), 2)
    expand = scipy.sparse.csr_array(
        (shares, (places, np.tile(np.arange(len(rows)), 2))), (size**2, len(rows))
    )
    return expand, np.diag(np.arange(size) >= sensors).ravel().astype(float)


def _fill_pairs(cliques: list[Clique], fixed: Bools, pairs: Ints) -> Ints:
    """The pairs that the chordal extension added."""
    sensors, added = np.flatnonzero(~fixed), np.zeros((len(fixed),) * 2, dtype=bool)
    for clique in cliques:
        added[np.ix_(sensors[clique.members], sensors[clique.members])] = True
    added[pairs[:, 0], pairs[:, 1]] = False
    return np.argwhere(np.triu(added, 1))


def _bounded_up_to(pairs: Ints, weights: Floats, fill: Ints, fixed: Bools) -> float:
    """The reward on the fill beyond which the points gain more by flying apart than their misfit costs."""
    n, free = len(fixed), np.ix_(~fixed, ~fixed)
    gain, cost = laplacian(n, fill, np.ones(len(fill))).toarray(), laplacian(n, pairs, weights).toarray()
    return 1 / float(scipy.linalg.eigh(gain[free], cost[free], eigvals_only=True)[-1])
