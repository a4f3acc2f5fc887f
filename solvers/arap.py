"""As-rigid-as-possible localisation: Zhang, Liu, Gotsman & Gortler (2010).

With qⁱ the patch of point i, minimise Σi Σj ‖(xj − xi) − Ri(qⁱj − qⁱi)‖² over points x and orthogonal Ri.
"""

import dataclasses

import numpy as np
import scipy.linalg
import scipy.sparse

from edmbench import Handles, Problem, Solution, Status, Unsupported, option, register_solver
from edmbench.arrays import Floats
from edmbench.geometry import with_columns
from edmbench.transforms import anchor_mask, normalised, with_anchor_pairs

from .blocks.alignment import ENLARGEMENT_DOC, Enlargement, aligned
from .rivals.network import (
    LaplacianSolver,
    Links,
    anchors_span,
    laplacian,
    links_of,
    onto_anchors,
    unanchored,
)
from .rivals.pairs import outer_products
from .rivals.patches import covariance_operator, embed_patches

#: The share of the Laplacian added to the affine energy, for points that affine maps leave loose.
TETHER = 1e-6
#: The entries of all the patches' distance matrices: this many take about a minute.
MAX_ENTRIES = 1e9


@dataclasses.dataclass(frozen=True)
class Options:
    patch_iterations: int = option(20, "sweeps of stress majorisation on each patch", at_least=0)
    tolerance: float = option(1e-6, "stop once a step lowers the energy by less than this share", at_least=0)
    max_iterations: int = option(1000, "the most alternations of rotations and points", at_least=1)
    patch_tolerance: float = option(
        0.0, "a patch is done once a sweep moves it less than this length", at_least=0
    )
    original: bool = option(
        False, "take the patches and the start of the authors' program, with free anchors"
    )
    enlargement: Enlargement = option("none", ENLARGEMENT_DOC)


@register_solver(Handles(weights="ignored", bounds="ignored", max_points=2500))
def arap(problem: Problem, options: Options) -> Solution:
    """As rigid as possible: embed each point's neighbourhood, then stitch the patches together."""
    given = problem
    if options.original:
        problem = unanchored(problem)
    problem, frame = normalised(problem if anchors_span(problem) else with_anchor_pairs(problem))
    links = links_of(problem)
    sizes = links.degrees[links.degrees < problem.n - 1] + 1.0  # A patch of all points is embedded only once.
    if sizes @ sizes > MAX_ENTRIES:
        raise Unsupported(
            f"arap takes patches of at most {MAX_ENTRIES:.0e} entries in all, not {sizes @ sizes:.1e}; "
            "use smacof"
        )
    sweeps, patch_tolerance = options.patch_iterations, options.patch_tolerance / frame.unit
    spokes = embed_patches(problem, links, sweeps, patch_tolerance, original=options.original)
    covariances = covariance_operator(links, spokes)
    # Each pair is a spoke of two patches.
    stiffness = laplacian(problem.n, problem.pairs, np.full(len(problem.pairs), 2.0))
    solve_laplacian = LaplacianSolver(stiffness, anchor_mask(problem))
    size = float(np.sum(spokes**2))

    def local_step(points: Floats) -> tuple[float, Floats]:
        """The energy under the best Ri, which one SVD per patch gives, and half its gradient."""
        left, values, right = np.linalg.svd((covariances @ points).reshape(-1, problem.dim, problem.dim))
        pull = stiffness @ points
        energy = np.vdot(points, pull) - 2 * values.sum() + size
        return max(float(energy), 0.0), pull - covariances.T @ (left @ right).reshape(-1, problem.dim)

    form = _affine_form(stiffness, covariances, _patch_moments(links, spokes))
    points = _pinned_start(form, links, spokes) if options.original else _affine_start(problem, form)
    energy, gradient = local_step(points)
    history, status = [energy], Status.ITERATION_LIMIT
    for _ in range(options.max_iterations):
        points = points - solve_laplacian(gradient)  # The global step: the best points for these Ri.
        energy, gradient = local_step(points)
        history.append(energy)
        if history[-2] - energy <= options.tolerance * energy + 1e-13 * size:
            status = Status.CONVERGED
            break
    info = {"iterations": len(history) - 1, "history": np.array(history) * frame.unit**2}
    return Solution(aligned(given, frame.restore(points), options.enlargement), status, info)


def _patch_moments(links: Links, spokes: Floats) -> Floats:
    """Σj (qⁱj − qⁱi)(qⁱj − qⁱi)ᵀ for each patch i."""
    return np.array([own.T @ own for own in np.split(spokes, links.starts[1:-1])])


def _affine_form(
    stiffness: scipy.sparse.csr_array, covariances: scipy.sparse.csr_array, moments: Floats
) -> Floats:
    """As affine as possible: with any matrix allowed for Ri, the energy is a quadratic form in the points."""
    inverses = np.linalg.pinv(moments, rtol=1e-10, hermitian=True)
    dense = covariances.toarray()
    fitted = (inverses @ dense.reshape(*moments.shape[:2], -1)).reshape(dense.shape)
    return (1 + TETHER) * stiffness.toarray() - dense.T @ fitted


def _pinned_start(form: Floats, links: Links, spokes: Floats) -> Floats:
    """The program's start: unit springs draw the neighbours of one point to their places in its patch."""
    first = np.argmax(links.degrees > min(spokes.shape[1], links.degrees.max() - 1))
    own = slice(links.starts[first], links.starts[first + 1])
    pinned, places = links.ends[own], np.zeros((len(form), spokes.shape[1]))
    form[pinned, pinned] += 1
    places[pinned] = spokes[own]
    return np.linalg.solve(form, places)


def _affine_start(problem: Problem, form: Floats) -> Floats:
    if not anchors_span(problem):
        return onto_anchors(problem, _unanchored_minimiser(problem, form))
    points, free = np.zeros((problem.n, problem.dim)), ~anchor_mask(problem)
    points[~free] = problem.anchor_points
    points[free] = np.linalg.solve(form[np.ix_(free, free)], -form[free] @ points)
    return points


def _unanchored_minimiser(problem: Problem, form: Floats) -> Floats:
    """The form's lowest centred eigenvectors, under the linear map that best fits the squared distances."""
    rank = min(problem.dim, problem.n - 1)
    basis = scipy.linalg.eigh(form + (1 + np.trace(form)) / problem.n, subset_by_index=(0, rank - 1))[1]
    metric = np.linalg.lstsq(outer_products(basis, problem.pairs), problem.distances**2)[0].reshape(
        rank, rank
    )
    values, vectors = np.linalg.eigh(metric)
    return with_columns(basis @ vectors * np.sqrt(np.abs(values)), problem.dim)
