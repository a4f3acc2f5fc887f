"""Round-trip times between Internet hosts: Qi & Yuan (2014), Section 6.2.

A time that is zero, negative, infinite or blank marks a failed probe and is missing. A pair measured in both
directions gets the mean of the two, and one measured in a single direction keeps that. The diagonal is
ignored, and so is a host that no probe reached. Times stay in the unit of the file.
"""

import dataclasses
from pathlib import Path
from typing import Literal

import numpy as np

from edmbench import EdmbenchError, Instance, Problem, data, option, register_problem
from edmbench.errors import NoData

from .files import formats
from .files.entries import Entries
from .files.headings import names_pairs
from .files.layouts.matrix import read_matrix
from .files.layouts.pairs import read_pairs
from .files.opening import File
from .files.options import FileOptions
from .files.text.framing import framed

#: The hosts in each of the paper's sets, which only the user can supply.
_HOSTS = {"King1740": 1740, "Meridian2500": 2500, "Ng19": 19}
#: Where they may be found: the paper's footnotes, and for King1740 a third party's copy. None was tried.
_LEADS = {
    "King1740": "pdos.lcs.mit.edu/p2psim/Kingdata, or as king_matrix in github.com/chenyang03/NCSim",
    "Meridian2500": "www.cs.cornell.edu/People/egs/meridian/data.php",
    "Ng19": "www.cs.rice.edu/~eugeneng/research/gnp",
}
_SUFFIXES = (".txt", ".csv", ".tsv", "", ".gz", ".txt.gz", ".csv.gz", ".npy", ".mat", ".xlsx")
#: A list of pairs may have more columns, such as a count of probes, but far fewer than a set has hosts.
_PAIR_COLUMNS = ("from", "to", "distance")
_WIDEST_LIST = 8


@dataclasses.dataclass(frozen=True, kw_only=True)
class Options:
    source: Literal["PlanetLab", "Seattle", "King1740", "Meridian2500", "Ng19"] = option(
        "PlanetLab", "the first two are stand-ins; supply another as $EDMBENCH_DATA/latency/<name>.txt"
    )
    dim: int = option(7, "dimensions", at_least=1)


def _file(source: str) -> Path:
    if source not in _HOSTS:
        return data.locate(f"latency/{source}Data_1")
    names = [f"latency/{source}{suffix}" for suffix in _SUFFIXES]
    try:
        return next(filter(None, map(data.supplied, names)), None) or data.locate(names[0])
    except NoData as lack:
        raise NoData(f"{lack}; it may be found at {_LEADS[source]} (not tried)") from None


@register_problem(files=lambda options: [_file(options.source)])
def latency(rng: np.random.Generator, options: Options) -> Instance:
    """Round-trip times between Internet hosts. There is no truth, and the seed has no effect."""
    path = _file(options.source)
    entries = _read(path)
    hosts, times = len(entries.labels), entries.values["distance"]
    measured = (times > 0) & np.isfinite(times) & np.not_equal(*entries.pairs.T)
    if not measured.any():
        raise EdmbenchError(f"{path} holds no positive time between two hosts; supply the whole set")
    reached, ends = np.unique(entries.pairs[measured], return_inverse=True)
    n, ends = len(reached), np.sort(ends.reshape(-1, 2), axis=1)
    keys, pair = np.unique(ends[:, 0] * n + ends[:, 1], return_inverse=True)
    means = np.bincount(pair, times[measured]) / np.bincount(pair)
    labels = [entries.labels[host] for host in reached]
    problem = Problem.from_pairs(n, np.column_stack(np.divmod(keys, n)), means, options.dim, labels=labels)
    stand_in = None
    if options.source not in _HOSTS:
        stand_in = f"{options.source}'s {n} hosts, where the paper has other networks"
    elif hosts != _HOSTS[options.source]:
        stand_in = f"{hosts} hosts, where the paper has {_HOSTS[options.source]}"
    return Instance(problem, stand_in=stand_in)


def _read(path: Path) -> Entries:
    """A matrix, or rows that begin with two hosts and a time."""
    options = FileOptions(path=str(path))
    content = formats.read(File.at(options.path, options))
    if isinstance(content, Entries):
        return content
    table = framed(content, options)
    if table.width > _WIDEST_LIST:
        return read_matrix(table, options)
    if not names_pairs(table.names):
        options = dataclasses.replace(options, columns=_PAIR_COLUMNS)
    return read_pairs(table, options, [])
