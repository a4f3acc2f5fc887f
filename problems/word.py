"""The "EDM" word network: Zhou, Xiu & Qi (2020), Example 3."""

import dataclasses
import math

import numpy as np

from edmbench import Instance, option, register_problem
from edmbench.arrays import Bools, Floats

from .parts.survey import Survey, default_range, first_connected, survey

#: The letters are laid out in a box of this size, and then shrunk to a width of 1.
WIDTH, HEIGHT = 115.0, 50.0
#: The authors put their first anchor here, at the far foot of the M.
FIRST_ANCHOR = (110.0, 8.0)
#: The authors' seed, and the share of the box that they expect the letters to cover.
SEED, COVER = 1, 0.7


@dataclasses.dataclass(frozen=True, kw_only=True)
class Options(Survey):
    n: int = option(500, "points, the anchors included", at_least=2)
    anchors: int = option(10, "how many of the points are anchors", at_least=0)
    radio_range: float | None = default_range(0.1)
    fixed_points: bool = option(False, "take the authors' one set of n points, and redraw only the noise")


@register_problem()
def word(rng: np.random.Generator, options: Options) -> Instance:
    """Random points in the letters "EDM", a region that is far from convex."""

    def draw() -> Instance:
        if options.fixed_points:
            return survey(rng, authors_points(options.n), options, anchors=options.anchors)
        points = np.array([FIRST_ANCHOR]) if options.anchors else np.empty((0, 2))
        while len(points) < options.n:
            candidates = rng.uniform(0, (WIDTH, HEIGHT), (options.n, 2))
            points = np.vstack([points, candidates[in_letters(*candidates.T)]])
        return survey(rng, points[: options.n] / WIDTH, options, anchors=options.anchors)

    return first_connected(draw)


def authors_points(n: int) -> Floats:
    """The points behind the paper's tables. NumPy's legacy generator gives the same stream as MATLAB's."""
    stream = np.random.RandomState(SEED)
    count = 3 * math.ceil(math.ceil(n / COVER) / 3)
    candidates = stream.random_sample((2, count)).T * (WIDTH, HEIGHT)
    points = candidates[in_letters(*candidates.T)]
    if len(points) != n:
        shuffled = points[np.argsort(stream.random_sample(len(points)))]
        # Any that are lacking are copies of others, moved by less than one unit of the box.
        lacking = max(n - len(points), 0)
        copies = np.resize(shuffled, (lacking, 2)) + stream.random_sample((2, lacking)).T
        points = np.vstack([points, copies]) if lacking else shuffled[:n]
    points[0] = FIRST_ANCHOR
    return points / points.max()


def in_letters(x: Floats, y: Floats) -> Bools:
    """Which points of the box lie in a letter."""
    e = (x <= 10) | ((x <= 40) & (y % 20 <= 10))
    radius = np.hypot(x - 50, y - 25)
    d = ((x >= 40) & (x <= 50)) | ((x >= 50) & (radius >= 15) & (radius <= 25))
    off_centre = np.abs(x - 95)
    above_vee = y - 2.5 * off_centre
    m = (off_centre <= 20) & ((off_centre >= 10) | ((above_vee >= 0) & (above_vee <= 25)))
    return e | d | m
