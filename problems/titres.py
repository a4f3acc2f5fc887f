"""The antigenic map of influenza A (H3N2): Smith et al., Science (2004), from the files of Racmacs."""

import csv
import json
import lzma
from pathlib import Path

import numpy as np
from scipy.special import expit

from edmbench import Instance, Problem, Solution, data, register_problem
from edmbench.geometry import pair_lengths

from .parts.datafiles import expecting, read_lines

#: A titre below the test's threshold is taken to lie at least one dilution below it.
THRESHOLD_MARGIN = 1.0
#: How sharply a bound's term in the published stress sets in.
STEEPNESS = 10.0
#: The stored column bases are rounded, so a serum's highest titre can come out just below zero.
_BASIS_PRECISION = 1e-6


def _files() -> list[Path]:
    return [data.locate(f"measured/h3n2/h3map2004{ending}") for ending in ("_hitable.csv", ".ace")]


@register_problem(files=lambda options: _files())
def h3n2(rng: np.random.Generator) -> Instance:
    """Titres between 273 influenza strains and 79 sera, in twofold dilutions. Some are only bounds."""
    table, chart = _files()
    with expecting("the titres and their map", table, chart):
        (_, *sera), *rows = csv.reader(read_lines(table))
        strains, entries = [row[0] for row in rows], np.array([row[1:] for row in rows])
        published = json.loads(lzma.decompress(chart.read_bytes()))["c"]["P"][0]
        strain, serum = np.nonzero(entries != "*")
        titres = entries[strain, serum]
        bounded = np.char.startswith(titres, "<")
        # The distance is the number of dilutions by which a titre falls short of the serum's column basis.
        dilutions = np.log2(np.char.lstrip(titres, "<").astype(float) / 10)
        distances = np.array(published["C"])[serum] - dilutions + THRESHOLD_MARGIN * bounded
        distances[np.abs(distances) < _BASIS_PRECISION] = 0
        reference = np.array(published["l"], dtype=float)
    pairs = np.column_stack([strain, len(strains) + serum])

    def titre_stress(solution: Solution) -> dict[str, float]:
        """Σx² over the shortfalls x of the fitted distances, where a bound's term is x²/(1 + e^(−10x))."""
        shortfalls = distances - pair_lengths(solution.points, pairs)
        return {"titre_stress": np.sum(shortfalls**2 * np.where(bounded, expit(STEEPNESS * shortfalls), 1))}

    problem = Problem.from_pairs(
        len(strains) + len(sera),
        pairs,
        np.where(bounded, np.nan, distances),
        lower=np.where(bounded, distances, np.nan),
        labels=strains + [f"serum {name}" for name in sera],
    )
    return Instance(problem, info={"reference": reference}, extra_scores=titre_stress)
