"""Two textbook land surveys, from Friedhelm Krumm's collection in the tests of GNU Gama.

Their published adjustments are fits to the same distances, so they serve as a reference and not as the truth.
"""

import dataclasses
import re
from pathlib import Path
from typing import Literal

import numpy as np

from edmbench import Instance, Problem, Solution, data, option, register_problem
from edmbench.arrays import Floats
from edmbench.geometry import procrustes

from .parts.datafiles import expecting, read_lines

_NAMES = {"hoepke": "Hoepke_Distance_free", "weiss": "WeissEtAl_Distance_fix"}
CENTIMETRE, MILLIMETRE = 0.01, 0.001


@dataclasses.dataclass(frozen=True, kw_only=True)
class Options:
    source: Literal["hoepke", "weiss"] = option(
        "hoepke", "Höpke's (1980) 8 free points, or the 9 of Weiss et al. (2010), four of them fixed"
    )


def _files(options: Options) -> list[Path]:
    return [data.locate(f"measured/surveys/{_NAMES[options.source]}.{suffix}") for suffix in ("dat", "adj")]


@register_problem(files=_files)
def survey(rng: np.random.Generator, options: Options) -> Instance:
    """A land survey in metres, with stated standard errors and a published adjustment."""
    observed, adjusted = _files(options)
    with expecting("a survey and its adjustment", observed, adjusted):
        sections = _sections(observed)
        names = [name for name, *_ in sections["Coordinates"]]
        reference = np.array([row[1:3] for row in sections["Coordinates"]], dtype=float)
        kind, *coordinates = sections["Datum"][0]
        fixed = {names.index(coordinate[1:]) for coordinate in coordinates} if kind == "fix" else set()
        pairs = [(names.index(row[0]), names.index(row[1])) for row in sections["Distances"]]
        distances = [float(row[2]) for row in sections["Distances"]]
        sigma: list[float] = []
        for row in sections["Distances"]:  # A stated error holds until the next.
            sigma.append(float(row[3]) if len(row) > 3 else sigma[-1])
        # Each row: name; x, its correction and its error; the same for y; the point's error.
        rows = [line.split() for line in read_lines(adjusted)]
        free, table = [names.index(row[0]) for row in rows], np.array([row[1:] for row in rows], dtype=float)
        reference[free], published_errors = table[:, [0, 3]], CENTIMETRE * table[:, 6]

    def against_adjustment(solution: Solution) -> dict[str, float]:
        """The largest distance from it, and the ratio of standard errors that is farthest from 1."""
        if solution.points.shape != reference.shape:
            return {}
        points: Floats = solution.points if fixed else procrustes(solution.points, reference)
        scores = {"gap_mm": np.linalg.norm(points - reference, axis=1).max() / MILLIMETRE}
        if "standard_errors" in solution.info:
            ratios = np.asarray(solution.info["standard_errors"])[free] / published_errors
            scores["error_ratio"] = ratios[np.abs(ratios - 1).argmax()]
        return scores

    anchors = {index: reference[index] for index in fixed}
    problem = Problem.from_pairs(len(names), pairs, distances, sigma=sigma, anchors=anchors, labels=names)
    return Instance(problem, info={"reference": reference}, extra_scores=against_adjustment)


def _sections(path: Path) -> dict[str, list[list[str]]]:
    """The words of each line, under its heading in square brackets. A % begins a comment."""
    text = "\n".join(line.partition("%")[0].strip() for line in read_lines(path))
    parts = re.split(r"^\[(\w+)\]$", text, flags=re.MULTILINE)
    return {
        heading: [line.split() for line in body.splitlines() if line]
        for heading, body in zip(parts[1::2], parts[2::2], strict=True)
    }
