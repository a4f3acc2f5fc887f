"""The scoring rule: from errors to scores, intervals and ranks. docs/leaderboard.md explains it."""

import collections
import dataclasses
import math
import statistics

import numpy as np
from scipy.special import stdtrit

from ..arrays import Floats
from .results import Entrant, Item, Outcome, Run, TrackResults

#: What a run without an answer counts as, and the most that a bad answer can: both are of no use.
WORST_RATIO = 100.0
#: Scores within this factor are tied even if the difference is steady: it is a matter of tolerances.
NEGLIGIBLE = 1.005
#: Scores beyond this factor are no near tie, however uncertain the difference.
DISTINCT = 1.1
#: A solver that seldom folds may show no fold, and so no spread. As Agresti & Coull do for a proportion,
#: each interval leaves room for this many more losses, of the size of the median solver's worst.
_UNSEEN_LOSSES = 2
#: The floor of a case that states none, which keeps the ratios finite.
_ROUND_OFF = 1e-12


@dataclasses.dataclass(frozen=True)
class Standing:
    solver: str
    rank: int
    #: Whether another solver has the same rank.
    tied: bool
    score: float
    low: float
    high: float
    #: The geometric mean of its standard seconds on the instances that it solved; NaN if there is none.
    time: float
    unsolved: dict[Outcome, int]
    is_newcomer: bool


@dataclasses.dataclass(frozen=True)
class Loss:
    """An instance on which a solver is behind the best of the others."""

    item: Item
    run: Run
    rival: str
    rival_error: float
    ratio: float


@dataclasses.dataclass(frozen=True)
class Board:
    """One track's ranking. `results` has the newcomers too, and only the instances that were compared."""

    results: TrackResults
    #: For each solver and instance, its error over the best stored one.
    ratios: dict[str, Floats]
    standings: list[Standing]
    #: The stored instances on which the newcomers could not be run, and why.
    left_out: dict[Item, str]

    @property
    def newcomers(self) -> list[Standing]:
        return [standing for standing in self.standings if standing.is_newcomer]

    @property
    def is_partial(self) -> bool:
        return bool(self.left_out and self.newcomers)

    @property
    def full_size(self) -> int:
        return len(self.results.items) + len(self.left_out) * self.is_partial

    def losses(self, solver: str) -> list[Loss]:
        """Where another solver is better by more than a negligible factor, the worst first."""
        entrants, losses = self.results.entrants, []
        for row, item in enumerate(self.results.items):
            errors = {name: entrant.runs[row].error for name, entrant in entrants.items() if name != solver}
            solved = {name: error for name, error in errors.items() if error is not None}
            if solved:
                rival = min(solved, key=solved.__getitem__)
                ratio = self.ratios[solver][row] / self.ratios[rival][row]
                if ratio > NEGLIGIBLE:
                    losses.append(Loss(item, entrants[solver].runs[row], rival, solved[rival], ratio))
        return sorted(losses, key=lambda loss: -loss.ratio)


def board_of(
    stored: TrackResults, newcomers: dict[str, Entrant] | None = None, left_out: dict[Item, str] | None = None
) -> Board:
    newcomers = newcomers or {}
    entrants = stored.entrants | newcomers
    ratios = _ratios(stored, entrants)
    logs = {name: np.log(ratio) for name, ratio in ratios.items()}
    groups = _groups(stored.items)
    unseen = _UNSEEN_LOSSES * np.median([logs[name].max() for name in stored.entrants]) / len(stored.items)
    ranks = _ranks(logs, groups)
    sharing = collections.Counter(ranks.values())
    standings = []
    for name, rank in ranks.items():
        runs, mean, reach = entrants[name].runs, logs[name].mean(), half_width(logs[name], groups)
        ends = np.clip([mean - reach, mean + reach + unseen], min(logs[name].min(), 0), math.log(WORST_RATIO))
        score, low, high = (float(f"{value:.12g}") for value in np.exp([mean, *ends]))
        unsolved = collections.Counter(run.outcome for run in runs if run.error is None)
        standings.append(
            Standing(
                name, rank, sharing[rank] > 1, score, low, high, _time(runs), unsolved, name in newcomers
            )
        )
    return Board(dataclasses.replace(stored, entrants=entrants), ratios, standings, left_out or {})


def _ratios(stored: TrackResults, entrants: dict[str, Entrant]) -> dict[str, Floats]:
    """The best errors are the stored solvers' alone, so that no newcomer changes another solver's score."""
    floors = np.array([max(item.floor, _ROUND_OFF) for item in stored.items])
    errors = {
        name: np.maximum([np.inf if run.error is None else run.error for run in entrant.runs], floors)
        for name, entrant in entrants.items()
    }
    best = np.min([errors[name] for name in stored.entrants], axis=0)
    # Where no stored solver has an answer, a newcomer's is the best; where nobody has, any number serves.
    best = np.where(np.isfinite(best), best, np.min(list(errors.values()), axis=0))
    best = np.where(np.isfinite(best), best, floors)
    return {name: np.clip(error / best, 1 / WORST_RATIO, WORST_RATIO) for name, error in errors.items()}


def _time(runs: list[Run]) -> float:
    times = [max(run.time, _ROUND_OFF) for run in runs if run.time is not None]
    return statistics.geometric_mean(times) if times else math.nan


def _groups(items: list[Item]) -> list[list[int]]:
    """The instances that count as draws of one kind: each case's seeds, and all the cases that have one."""
    by_case = collections.defaultdict(list)
    for row, item in enumerate(items):
        by_case[item.case].append(row)
    lone = [rows[0] for rows in by_case.values() if len(rows) == 1]
    groups = [rows for rows in by_case.values() if len(rows) > 1]
    # One lone instance has no spread of its own, so the track is then taken as a single kind.
    return [list(range(len(items)))] if len(lone) == 1 else groups + [lone] * bool(lone)


def half_width(values: Floats, groups: list[list[int]]) -> float:
    """Of the 95% interval of a stratified sample's mean, with Satterthwaite's degrees of freedom."""
    sizes = np.array([len(rows) for rows in groups])
    if sizes.min() < 2:
        return math.inf
    variances = sizes * np.array([values[rows].var(ddof=1) for rows in groups]) / len(values) ** 2
    if variances.sum() < _ROUND_OFF**2:
        return 0.0
    freedom = variances.sum() ** 2 / np.sum(variances**2 / (sizes - 1))
    return float(stdtrit(freedom, 0.975) * np.sqrt(variances.sum()))


def _ranks(logs: dict[str, Floats], groups: list[list[int]]) -> dict[str, int]:
    """Best first. A solver shares the rank above if it is nearly tied with the first solver of that rank."""
    ranks: dict[str, int] = {}
    leader = None
    for place, name in enumerate(sorted(logs, key=lambda name: (logs[name].mean(), name)), start=1):
        if leader is not None and _nearly_tied(logs[name] - logs[leader], groups):
            ranks[name] = ranks[leader]
        else:
            ranks[name], leader = place, name
    return ranks


def _nearly_tied(differences: Floats, groups: list[list[int]]) -> bool:
    margin = np.clip(half_width(differences, groups), math.log(NEGLIGIBLE), math.log(DISTINCT))
    return bool(differences.mean() <= margin)
