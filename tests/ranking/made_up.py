"""Results of solvers that never ran, with errors chosen by the test."""

from edmbench.ranking.fingerprint import Fingerprint
from edmbench.ranking.results import Entrant, Item, Outcome, Run, TrackResults

MADE = {"code": "0", "commit": None, "options": {}, "versions": {}, "cpu": "abacus", "speed": 1.0}


def entrant(errors):
    runs = [
        Run(error, reason="too odd") if isinstance(error, Outcome) else Run(Outcome.SOLVED, float(error), 0.5)
        for error in errors
    ]
    return Entrant(runs, [], MADE)


def track(errors, cases=None, floor=0.0, name="trial"):
    """`errors` has each solver's errors, with an outcome in place of any that it did not reach."""
    cases = cases or ["case"] * len(next(iter(errors.values())))
    items = [Item(case, seed, "rrmsd", floor, Fingerprint("", {})) for seed, case in enumerate(cases)]
    return TrackResults(name, 1, "A trial", 10, items, {name: entrant(each) for name, each in errors.items()})
