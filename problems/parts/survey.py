"""From a geometry to an instance: sample the pairs, add the noise, and insist on a connected graph."""

import dataclasses
from collections.abc import Callable, Sequence

import numpy as np

from edmbench import EdmbenchError, Instance, Problem, option
from edmbench.arrays import Floats, Ints
from edmbench.geometry import pair_lengths
from edmbench.transforms import components

from .noise import Noise, distort, fisher_information, perturb
from .oracle import oracle_scores
from .sampling import sample_pairs

MAX_DRAWS = 50


@dataclasses.dataclass(frozen=True, kw_only=True)
class Survey(Noise):
    """The options that every geometry shares. A family restates those whose default differs."""

    radio_range: float | None = option(None, "measure only the pairs this near; null: all", above=0)
    fraction: float = option(1.0, "keep this random share of those pairs", above=0, at_most=1)


def default_range(radio_range: float) -> float | None:
    """The `radio_range` field with another default."""
    shared = Survey.__dataclass_fields__["radio_range"]
    return dataclasses.field(default=radio_range, metadata=shared.metadata)


def survey(
    rng: np.random.Generator,
    truth: Floats,
    options: Survey,
    *,
    anchors: int = 0,
    labels: Sequence[str] | None = None,
    lengths: Callable[[Ints], Floats] | None = None,
) -> Instance:
    """Measure the points once. The first `anchors` of them are known, and no pair of those is measured.

    `lengths` gives the pairs' distances before noise, where they are not those between the true points.
    """
    if anchors >= len(truth):
        raise EdmbenchError(f"{anchors} anchors leave none of the {len(truth)} points to find; raise n")
    pairs = sample_pairs(rng, truth, options.radio_range, options.fraction)
    pairs = pairs[pairs[:, 1] >= anchors]
    if not len(pairs):
        raise EdmbenchError("no pair is measured; raise radio_range or fraction")
    measured = perturb(rng, pair_lengths(truth, pairs) if lengths is None else lengths(pairs), options)
    measured, blocked = distort(rng, measured, pairs, options)
    problem = Problem.from_pairs(
        len(truth),
        pairs,
        measured,
        truth.shape[1],
        anchors=dict(enumerate(truth[:anchors])),
        # A radio range promises that unmeasured pairs are farther apart, which thinning would break.
        radio_range=options.radio_range if options.fraction == 1 else None,
        labels=labels,
    )
    if lengths is not None:
        return Instance(problem, truth)
    scores = oracle_scores(problem, truth, options, blocked)
    return Instance(problem, truth, information=fisher_information(options), extra_scores=scores)


def first_connected(draw: Callable[[], Instance]) -> Instance:
    """The rule for a disconnected draw: draw again from the same random stream.

    If none of MAX_DRAWS is connected, the last one stands, and `solve` refuses it with its components.
    """
    for _ in range(MAX_DRAWS):
        instance = draw()
        if not components(instance.problem).any():
            break
    return instance
