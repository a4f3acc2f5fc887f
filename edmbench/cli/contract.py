"""The command `contract`."""

import argparse
import collections

from ..contract import Mark, run_contract
from ..packages import lacking
from ..solving import SOLVERS
from .display import say

_STYLES = {Mark.FAILED: "bold red", Mark.NOT_APPLICABLE: "dim", Mark.REFUSED: "yellow"}


def main(arguments: list[str]) -> int:
    description = "Check that solvers do what every solver must, on small and awkward problems."
    parser = argparse.ArgumentParser("edmbench contract", description=description)
    parser.add_argument("solvers", nargs="+", metavar="solver", help="a name, or the path of a .py file")
    status = 0
    for entry in list(map(SOLVERS.get, parser.parse_args(arguments).solvers)):
        if reason := lacking(entry.needs):
            say(f"skipped: {entry.name} {reason}", "yellow")
            continue
        counts: collections.Counter[Mark] = collections.Counter()
        for finding in run_contract(entry.reference):
            counts[finding.mark] += 1
            say(f"{finding.mark:8}{finding.check:23}{finding.requirement}", _STYLES.get(finding.mark))
            if finding.reason:
                say(f"{'':31}{finding.reason}", _STYLES.get(finding.mark))
        say(f"{entry.name}: " + ", ".join(f"{counts[mark]} {mark}" for mark in Mark if counts[mark]), "bold")
        status |= Mark.FAILED in counts
    return status
