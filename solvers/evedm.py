"""Robust facial reduction by exposing vectors: Drusvyatskiy, Krislock, Voronin & Wolkowicz (2017).

A clique's distances confine the Gram matrix G to a face of the semidefinite cone, on which ⟨Wα, G⟩ = 0.
The sum W of these exposing matrices exposes the faces' intersection, which leaves a problem of order dim:

    minimise  ½ Σ w (Gii + Gjj − 2Gij − δ²)²   over   G = UZUᵀ, Z ⪰ 0,   with U the lowest eigenvectors of W.
"""

import dataclasses

import numpy as np
import scipy.linalg

from edmbench import Handles, Problem, Solution, Status, Unsupported, option, register_solver
from edmbench.arrays import Bools, Floats, Ints
from edmbench.geometry import with_columns
from edmbench.transforms import anchor_mask, normalised, with_anchor_pairs

from .blocks.alignment import ENLARGEMENT_DOC, Enlargement, aligned
from .blocks.scaling import gram_matrix, leading_eigenpairs
from .rivals.cliques import covering_cliques, largest_body, numbered_cliques
from .rivals.network import LaplacianSolver, laplacian, relative_weights
from .rivals.pairs import LeastSquares, outer_products

MAX_PROJECTIONS = 10_000


@dataclasses.dataclass(frozen=True)
class Options:
    original: bool = option(False, "take the cliques of the authors' program, unweighted and unchecked")
    enlargement: Enlargement = option("none", ENLARGEMENT_DOC)


@register_solver(Handles(weights=True, bounds="ignored", max_points=5000))
def evedm(problem: Problem, options: Options) -> Solution:
    """Exposing vectors: cliques of measured pairs fix the span of the points, and least squares the rest."""
    given, (problem, frame) = problem, normalised(with_anchor_pairs(problem))
    squared, weights = problem.squared_matrix(), relative_weights(problem)
    cliques, body, held = _cliques_and_body(problem, squared, options.original)
    exposing = _exposing_matrix(squared, cliques, problem.dim, weighted=not options.original)
    basis = _exposed_face(exposing, body, problem.dim)

    inside = body[problem.pairs].all(axis=1)
    misfit = LeastSquares(problem.pairs[inside], problem.distances[inside] ** 2, weights[inside])
    points = with_columns(fit_on_face(misfit, basis), problem.dim)
    if not body.all():
        # Each other point goes to the mean of its neighbours.
        graph = laplacian(problem.n, problem.pairs, np.ones(len(weights)))
        points -= LaplacianSolver(graph, body)(graph @ points)
    info = {"cliques": len(cliques), "located": int(held.sum())}
    status = Status.CONVERGED if held.all() else Status.INACCURATE
    return Solution(aligned(given, frame.restore(points), options.enlargement), status, info)


def _cliques_and_body(problem: Problem, squared: Floats, original: bool) -> tuple[list[Ints], Bools, Bools]:
    """The cliques, the points to embed from them, and those of the points that they hold together."""
    if original:
        # The program leaves out only the points with too few neighbours to be fixed.
        body = np.bincount(problem.pairs.ravel(), minlength=problem.n) > problem.dim
        if not (cliques := _original_cliques(problem, squared, body)):
            raise Unsupported(f"evedm finds no clique of {problem.dim + 2} points; set original=false")
        return cliques, body, largest_body(problem.n, cliques, problem.dim)
    cliques = covering_cliques(problem, squared)
    # W says nothing of a point outside the body, and its null vectors there would crowd out the true ones.
    body = largest_body(problem.n, cliques, problem.dim)
    return [clique for clique in cliques if body[clique].all()], body, body


def _original_cliques(problem: Problem, squared: Floats, body: Bools) -> list[Ints]:
    """The program numbers the anchors last, so that cliques take them first, and adds a clique of them."""
    order = np.argsort(anchor_mask(problem), kind="stable")
    found = numbered_cliques(squared[np.ix_(order, order)], body[order], problem.dim)
    cliques = {tuple(np.sort(order[clique])) for clique in found}
    if len(problem.anchor_indices) > problem.dim + 1:
        cliques.add(tuple(np.sort(problem.anchor_indices)))
    return [np.array(clique) for clique in sorted(cliques)]


def _exposing_matrix(squared: Floats, cliques: list[Ints], dim: int, *, weighted: bool) -> Floats:
    """Σ ωα Wα. Wα projects off the constant vector and the range of the clique's nearest Gram matrix."""
    ranges, noises = [], np.empty(len(cliques))
    for number, clique in enumerate(cliques):
        gram = gram_matrix(squared[np.ix_(clique, clique)])
        values, vectors = leading_eigenpairs(gram, dim)
        spanned = values > 1e-10 * np.linalg.norm(gram)
        ranges.append(vectors[:, spanned])
        unexplained = float(np.sum(gram**2) - np.sum(values[spanned] ** 2))
        noises[number] = max(unexplained, 0.0) / (gram.size - len(gram))
    # A clique that is far from flat counts for less. The added constant settles exact data and a lone clique.
    trusts = 1 - noises / (1.001 * noises.sum() + 1e-6) if weighted else np.ones(len(cliques))
    exposing = np.zeros_like(squared)
    for clique, vectors, trust in zip(cliques, ranges, trusts, strict=True):
        exposing[np.ix_(clique, clique)] += trust * (
            np.eye(len(clique)) - 1 / len(clique) - vectors @ vectors.T
        )
    return exposing


def _exposed_face(exposing: Floats, body: Bools, dim: int) -> Floats:
    """U: the lowest centred eigenvectors of W on the body, and zero outside it."""
    block = exposing[np.ix_(body, body)]
    block += (1 + np.trace(block)) / len(block)
    basis = np.zeros((len(body), min(dim, len(block) - 1)))
    wanted = (0, basis.shape[1] - 1)
    try:
        basis[body] = scipy.linalg.eigh(block, subset_by_index=wanted)[1]
    except np.linalg.LinAlgError:  # LAPACK's default driver can give up on many equal eigenvalues.
        basis[body] = scipy.linalg.eigh(block, driver="evd")[1][:, : basis.shape[1]]
    return basis


def fit_on_face(misfit: LeastSquares, basis: Floats) -> Floats:
    """UZ^½ for the best Z ⪰ 0, by projected gradients. Their start, the free optimum, is nearly always it."""
    products, shape = outer_products(basis, misfit.pairs), (basis.shape[1],) * 2
    hessian, pull = (products.T * misfit.weights) @ products, (misfit.weights * misfit.squares) @ products
    trial, step = np.linalg.lstsq(hessian, pull)[0], 1 / np.linalg.norm(hessian, 2)
    for _ in range(MAX_PROJECTIONS):
        values, vectors = np.linalg.eigh(trial.reshape(shape))
        root = vectors[:, ::-1] * np.sqrt(np.maximum(values[::-1], 0.0))
        inner, earlier = (root @ root.T).ravel(), trial
        trial = inner - step * (hessian @ inner - pull)
        if np.linalg.norm(trial - earlier) <= 1e-12 * np.linalg.norm(trial):
            break
    return basis @ root
