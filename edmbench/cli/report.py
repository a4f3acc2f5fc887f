"""The command `report`."""

import argparse
from pathlib import Path

from ..errors import EdmbenchError
from ..experiment.table import Shown
from ..report import readme
from ..report.export import export, write_index
from ..report.gather import gather
from ..report.page import page
from ..writing import write_text
from .display import say


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "edmbench report", description="Redraw tables, verdicts and figures from runs that have been made."
    )
    parser.add_argument(
        "folders",
        nargs="*",
        metavar="folder",
        default=["results/local"],
        help="the stores and runs.csv in or below these are merged, and a later folder's cells replace "
        "those of an earlier one's runs.csv (default: results/local)",
    )
    parser.add_argument("--output", type=Path, help="the page (default: report.html in the first folder)")
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--tables", type=Path, help="also write the merged tables and figures to this folder")
    where.add_argument(
        "--update",
        type=Path,
        metavar="TABLES",
        help="put the runs into this folder of tables, in place, and write no page unless --output is given",
    )
    parser.add_argument("--prune", action="store_true", help="drop the cells that an experiment's file lacks")
    parser.add_argument(
        "--scoreboard", type=Path, metavar="README", help="rewrite this Markdown file's generated blocks"
    )
    parser.add_argument("--no-published", action="store_true", help="hide the published numbers and verdicts")
    parser.add_argument("--stderr", action="store_true", help="add ± one standard error to each mean")
    return parser


def main(arguments: list[str]) -> int:
    given = _parser().parse_args(arguments)
    folders = [Path(folder.removeprefix("results_dir=")).expanduser() for folder in given.folders]
    shown = Shown(published=not given.no_published, stderr=given.stderr)
    if given.update and not given.update.is_dir():
        raise EdmbenchError(f"there is no folder {given.update} to update; write one with --tables")
    gathered = gather(folders, given.update, given.prune)
    for warning in gathered.warnings:
        say(warning, "yellow")
    if given.output or not (given.update or given.scoreboard):
        output = given.output or folders[0] / "report.html"
        write_text(output, page(gathered, shown))
        say(f"Written to {output}")
    experiments = gathered.experiments
    if tables := given.tables or given.update:
        for remark in export(experiments, tables, shown):
            say(remark, "yellow")
        if given.update:
            experiments = gather([tables]).experiments
        write_index(experiments, tables)
        say(f"Written to {tables}")
    if given.scoreboard:
        readme.rewrite(given.scoreboard, experiments)
        say(f"Written to {given.scoreboard}")
    return 0
