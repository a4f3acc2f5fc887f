"""A few lines on how well the points fit."""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..runs.record import Record
from ..solution import Status
from ..solving import SOLVERS
from ..text import number, one_line
from .fit import Fit, Readings

#: Up to this size, the spectrum of a complete matrix takes no noticeable time.
_SPECTRUM_UP_TO = 1500
#: Kruskal (1964) calls a stress of 0.1 fair and one of 0.2 poor.
_POOR_STRESS = 0.15
#: A distance counts as outside its bounds beyond this share of itself, which no solver's tolerance explains.
_BREACH = 1e-4
#: The metrics that have a line of their own, or that say little of a single run.
_NOT_LISTED = {
    *("n", "anchors", "pairs", "radio_range", "density"),
    *("obj", "stress", "rmsd", "rrmsd", "dimension"),
}

Line = tuple[str, str]


def summary(record: Record, fit: Fit, more_notes: Sequence[str], reword: Callable[[str], str]) -> list[Line]:
    """Each line's topic and text."""
    lines = [
        *(("read", reword(line)) for line in fit.instance.info.get("reading", [])),
        ("problem", _problem(fit)),
        *_run(record, fit),
        *(("found", reword(finding)) for finding in fit.findings or ()),
        *_readings(fit),
        *_bounds(fit),
        *_positions(record, fit),
        *(("note", reword(note)) for note in (*_notes(record, fit), *more_notes)),
        *(("warning", reword(warning)) for warning in record.warnings),
    ]
    return [(topic, one_line(text)) for topic, text in lines]


def _problem(fit: Fit) -> str:
    problem = fit.problem
    parts = [f"{problem.n:,} points in {problem.dim}-D"]
    if count := len(problem.anchor_indices):
        parts.append(f"{count} anchor{'s' * (count > 1)}")
    if count := len(problem.partial_indices):
        parts.append(f"{count} partly known")
    distances = f"{len(problem.pairs):,} of {problem.n * (problem.n - 1) // 2:,} distances"
    if problem.readings is not None:
        distances += f" in {len(problem.readings.values):,} readings"
    parts.append(distances + " with stated errors" * (problem.sigma is not None))
    if problem.bounds_only is not None:
        parts.append(f"{len(problem.bounds_only.pairs):,} with bounds alone")
    return ", ".join(parts)


def _run(record: Record, fit: Fit) -> Iterator[Line]:
    solution = fit.solution
    assert record.task.solver is not None
    refined = " and refinement" * (solution.unrefined_points is not None)
    yield "solver", f"{SOLVERS.get(record.task.solver).name}{refined}, {number(solution.time)} s"
    yield "status", record.status
    if fit.findings is not None:  # They say it better, and runs.csv has the numbers.
        return
    details = {name: number(value) for name, value in record.metrics.items() if name not in _NOT_LISTED}
    details |= {name: value for name, value in solution.info.items() if isinstance(value, str)}
    if shown := [f"{name} {value}" for name, value in details.items() if not name.endswith("time")]:
        yield "details", ", ".join(shown)


def _readings(fit: Fit) -> Iterator[Line]:
    readings = fit.readings
    if not len(readings):
        return
    misfits, aside = readings.misfits, readings.set_aside
    kept = ~aside if not aside.all() else aside
    corrected = " after the corrections" * fit.is_corrected
    text = f"stress {_figure(_stress(readings, kept))}, RMS misfit {_length(fit, _rms(misfits[kept]))}"
    yield "fit", text + corrected + ", without the outliers" * (not kept.all())

    worst = int(np.abs(misfits if readings.sigma is None else misfits / readings.sigma).argmax())
    measured, fitted = _told_apart(readings.measured[worst], readings.lengths[worst])
    text = f"{_pair(fit, readings.pairs[worst])}, measured {measured} and fitted {fitted}"
    if fit.is_corrected:
        text += f", a misfit of {_length(fit, misfits[worst])}{corrected}"
    if readings.sigma is not None:
        text += f", {abs(misfits[worst]) / readings.sigma[worst]:.1f} times its stated error"
    yield "worst", text + "; it was set aside" * bool(aside[worst])
    if aside.any():
        kind = "distances" if fit.problem.readings is None else "readings"
        text = f"{aside.sum():,} of the {kind}, listed in outliers.csv"
        yield "outliers", f"{text}; with them the RMS misfit is {_length(fit, _rms(misfits))}"


def _bounds(fit: Fit) -> Iterator[Line]:
    intervals = fit.intervals
    if not len(intervals):
        return
    excess = np.abs(intervals.misfits)
    if not (broken := np.count_nonzero(excess > _BREACH * intervals.lengths)):
        yield "bounds", f"all {len(intervals)} are kept"
        return
    worst = int(excess.argmax())
    by = f"{_pair(fit, intervals.pairs[worst])} by {_length(fit, excess[worst])}"
    yield "bounds", f"{broken} of {len(intervals)} are broken, the worst {by}"


def _positions(record: Record, fit: Fit) -> Iterator[Line]:
    if fit.standard_errors is not None:
        errors = fit.standard_errors.copy()
        errors[fit.unfixed] = 0.0  # Theirs say nothing, and they have a line of their own.
        if (errors > 0).any():
            typical, largest = _length(fit, np.median(errors[errors > 0])), _length(fit, np.nanmax(errors))
            least_sure = fit.problem.label(int(np.nanargmax(errors)))
            text = f"median standard error {typical}, largest {largest} at {least_sure}"
            yield "errors", f"{text}; see uncertainty.csv"
    if len(fit.unfixed):
        yield "unfixed", f"the distances do not fix the position of {_some(fit, fit.unfixed)}"
    if "rmsd" in (metrics := record.metrics):
        refined = f", rrmsd {_length(fit, metrics['rrmsd'])} after refinement"
        yield (
            "truth",
            f"rmsd {_length(fit, metrics['rmsd'])}{refined * (fit.solution.unrefined_points is not None)}",
        )


def _notes(record: Record, fit: Fit) -> Iterator[str]:
    solution, points = fit.solution, fit.solution.points[fit.placed]
    if record.stand_in:
        yield f"stand-in data: {record.stand_in}"
    if solution.status is Status.ITERATION_LIMIT:
        yield "these points are the last iterate; to go on, give a higher solver.max_iterations=N"
    if "dimension" in solution.info:
        yield f"the solver found the dimension {solution.info['dimension']}"
    if not fit.placed.all():
        yield f"outside the largest component, without coordinates: {_some(fit, np.flatnonzero(~fit.placed))}"
    # The solver knows best which points are not fixed, and a radio range can fix one with fewer distances.
    if (
        not len(fit.unfixed)
        and fit.problem.radio_range is None
        and len(loose := _with_too_few_distances(fit))
    ):
        yield f"too few distances to fix a position in {fit.problem.dim}-D: {_some(fit, loose)}"
    spread = np.linalg.svd(points - points.mean(axis=0), compute_uv=False)
    if (spanned := np.count_nonzero(spread > 1e-4 * spread[0])) < points.shape[1]:
        yield f"the points span only {spanned} of the {points.shape[1]} dimensions"
    if (negative := _negative_share(fit)) > 1e-3:
        yield f"the distances are not Euclidean: negative eigenvalues are {negative:.1%} of the spectrum"
    if _stress(fit.readings, ~fit.readings.set_aside) > _POOR_STRESS:
        yield "the fit is poor: the distances may be noisy or not Euclidean, or need more dimensions"


def _with_too_few_distances(fit: Fit) -> Ints:
    """A point needs one distance more than it has unknown coordinates, or it can swing or flip."""
    problem = fit.problem
    needed = np.full(problem.n, problem.dim + 1)
    needed[problem.partial_indices] -= np.isfinite(problem.partial_points).sum(axis=1)
    needed[problem.anchor_indices] = 0
    ends = np.concatenate([problem.pairs, fit.intervals.pairs[fit.intervals.alone]]).ravel()
    counts = np.bincount(ends, minlength=problem.n)
    return np.flatnonzero(fit.placed & (counts < np.minimum(needed, fit.placed.sum() - 1)))


def _negative_share(fit: Fit) -> float:
    """Σ|λ| over the negative eigenvalues of −JDJ/2, as a share of all. Zero if not at hand or of no use."""
    n = fit.problem.n
    is_explained = fit.is_corrected or fit.readings.set_aside.any()
    if n > _SPECTRUM_UP_TO or is_explained or len(fit.problem.pairs) < n * (n - 1) // 2:
        return 0.0
    squared = fit.problem.squared_matrix()
    means = squared.mean(axis=0)
    values = np.linalg.eigvalsh(means + means[:, None] - means.mean() - squared)
    return float(-values[values < 0].sum() / (np.abs(values).sum() or 1.0))


def _stress(readings: Readings, rows: Bools) -> float:
    """As in scoring.py, but with the solver's corrections taken off the readings."""
    weights = 1.0 if readings.weights is None else readings.weights[rows]
    misfits = readings.misfits[rows]
    size = np.sum(weights * (readings.lengths[rows] + misfits) ** 2)
    return float(np.sqrt(np.sum(weights * misfits**2) / (size or 1.0)))


def _rms(values: Floats) -> float:
    return float(np.sqrt(np.mean(values**2)))


def _length(fit: Fit, value: float | np.floating) -> str:
    return f"{_figure(float(value))} {fit.unit}".strip()


def _figure(value: float, digits: int = 3) -> str:
    """As a person would write it: a millimetre is 0.00100 m, and only round-off has an exponent."""
    if not 1e-5 <= abs(value) < 1e12:
        return number(float(value), digits)
    return f"{value:.{max(digits - 1 - math.floor(math.log10(abs(value))), 0)}f}"


def _told_apart(first: float, second: float) -> tuple[str, str]:
    """Both with enough digits to show how they differ, unless only by round-off."""
    gap = abs(first - second) / (max(abs(first), abs(second)) or 1.0)
    digits = max(4, 2 + math.ceil(-math.log10(gap))) if gap > 1e-8 else 4
    return _figure(first, digits), _figure(second, digits)


def _pair(fit: Fit, pair: Ints) -> str:
    return " to ".join(fit.problem.label(int(point)) for point in pair)


def _some(fit: Fit, points: Sequence[int] | np.ndarray) -> str:
    rest = f" and {len(points) - 5} more" * (len(points) > 5)
    return ", ".join(fit.problem.label(int(point)) for point in points[:5]) + rest
