"""Data on a circle or a sphere: the examples of Bai, Qi & Xiu (2015), Section 5, and random points."""

import dataclasses
import importlib.resources

import numpy as np
import scipy.linalg
from scipy.special import betainc, betaincinv

from edmbench import Instance, Problem, Solution, option, register_problem
from edmbench.arrays import Floats
from edmbench.data import locate

from .parts.datafiles import read_lines, read_numbers, read_r_matrix
from .parts.judging import circular_order
from .parts.survey import Survey, first_connected, survey

#: Ekman, G. (1954). Dimensions of color vision. The Journal of Psychology 38, 467–474.
EKMAN = importlib.resources.files("edmbench.problems") / "ekman1954.csv"
TRADING = "classic/trading.rda"
COUNTRIES = (
    "Argentina,Australia,Brazil,Canada,China,Czechoslovakia,Egypt,East Germany,France,Hungary,India,Italy,"
    "Japan,New Zealand,Poland,Sweden,USA,USSR,UK,West Germany"
)
HA30 = ("cities/ha30_dist.txt", "cities/ha30_name.txt", "cities/ha30_xyz.txt")
#: In hundreds of miles.
EARTH_RADIUS = 39.59


@register_problem(files=lambda options: [str(EKMAN)])
def ekman(rng: np.random.Generator) -> Instance:
    """Ekman's (1954) ratings of 14 colours: the distance is 1 less the similarity."""
    table = np.loadtxt(EKMAN.read_text("utf-8").splitlines(), delimiter=",", skiprows=1)
    wavelengths = table[:, 0].astype(int)
    problem = Problem.from_matrix(1 - table[:, 1:], 2, labels=list(wavelengths))

    def order(solution: Solution) -> dict[str, float]:
        return {"circular_order": circular_order(solution.points)}

    return Instance(problem, info={"wavelengths": wavelengths}, extra_scores=order)


@register_problem(files=lambda options: [locate(TRADING)])
def trading(rng: np.random.Generator) -> Instance:
    """Jaccard distances between the trading partners of 20 countries in 1986 (Cox & Cox 1991)."""
    distances, _ = read_r_matrix(locate(TRADING))
    return Instance(Problem.from_matrix(distances, 3, labels=COUNTRIES.split(",")))


@dataclasses.dataclass(frozen=True, kw_only=True)
class Cities:
    great_circle: bool = option(False, "keep the distances along the surface; else chords at radius 39.59")


@register_problem(files=lambda options: [locate(file) for file in HA30])
def ha30(rng: np.random.Generator, options: Cities) -> Instance:
    """Air distances between 30 world cities, in hundreds of miles (Hartigan 1975)."""
    distances, names, positions = map(locate, HA30)
    arcs, reference = read_numbers(distances, (30, 30)), read_numbers(positions, (30, 3))
    arcs = (arcs + arcs.T) / 2  # One pair differs by direction.
    measured = arcs if options.great_circle else 2 * EARTH_RADIUS * np.sin(arcs / (2 * EARTH_RADIUS))
    labels = read_lines(names)

    def procrustes_error(solution: Solution) -> dict[str, float]:
        """(53). The reference is Burkardt's own fit to the distances, so it is not given as the truth."""
        if "centre" not in solution.info:
            return {}
        points = solution.points - solution.info["centre"]
        rotation = scipy.linalg.orthogonal_procrustes(points, reference)[0]
        return {"procrustes_error": float(np.linalg.norm(points @ rotation - reference))}

    return Instance(Problem.from_matrix(measured, 3, labels=labels), extra_scores=procrustes_error)


@register_problem()
def circle_fit(rng: np.random.Generator) -> Instance:
    """Six known points to fit a circle to (Beck & Pan 2012, Example 5.3)."""
    known = np.array([[1.0, 9], [2, 7], [5, 8], [7, 7], [9, 5], [3, 7]])

    def circle_error(solution: Solution) -> dict[str, float]:
        """f₁ of (54)."""
        if "centre" not in solution.info:
            return {}
        gaps = np.linalg.norm(known - solution.info["centre"], axis=1) - solution.info["radius"]
        return {"circle_error": float(gaps @ gaps)}

    return Instance(Problem.from_features(known, 2), known, extra_scores=circle_error)


@dataclasses.dataclass(frozen=True, kw_only=True)
class Sphere(Survey):
    n: int = option(100, "points", at_least=2)
    dim: int = option(3, "the dimension of the space: 2 for a circle", at_least=2)
    radius: float = option(1.0, "of the sphere", above=0)
    cap: float = option(180.0, "the points lie within this many degrees of a pole", above=0, at_most=180)
    great_circle: bool = option(False, "measure along the surface; else along chords")


@register_problem()
def sphere(rng: np.random.Generator, options: Sphere) -> Instance:
    """Uniformly random points on a sphere, or on a cap of it."""
    radius = options.radius

    def draw() -> Instance:
        truth = radius * _on_cap(rng, options.n, options.dim, np.radians(options.cap))

        def arcs(pairs: np.ndarray) -> Floats:
            chords = np.linalg.norm(truth[pairs[:, 0]] - truth[pairs[:, 1]], axis=1)
            return 2 * radius * np.arcsin(np.minimum(chords / (2 * radius), 1.0))

        return survey(rng, truth, options, lengths=arcs if options.great_circle else None)

    def radius_error(solution: Solution) -> dict[str, float]:
        return {"radius_error": abs(solution.info["radius"] - radius)} if "radius" in solution.info else {}

    return dataclasses.replace(first_connected(draw), extra_scores=radius_error)


def _on_cap(rng: np.random.Generator, n: int, dim: int, angle: float) -> Floats:
    """On the whole sphere sin²(θ/2), with θ the angle from the pole, follows a symmetric beta law."""
    shape = (dim - 1) / 2
    depths = betaincinv(shape, shape, rng.uniform(0, betainc(shape, shape, np.sin(angle / 2) ** 2), n))
    around = rng.standard_normal((n, dim - 1))
    around *= (2 * np.sqrt(depths * (1 - depths)) / np.linalg.norm(around, axis=1))[:, None]
    return np.column_stack([around, 1 - 2 * depths])
