"""Real radio measurements with surveyed positions, in metres. Every reading is given as it was made.

docs/problems.md credits each set and describes its faults. The seed has no effect.
"""

import dataclasses
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Literal

import numpy as np
import scipy.io

from edmbench import EdmbenchError, Instance, Problem, data, option, register_problem
from edmbench.arrays import Floats

from .parts.datafiles import expecting, numbers_of, read_lines, read_numbers, read_records

_FILES = {
    "michigan": ("michigan_uwb/dataset4.txt", "michigan_uwb/README"),
    "idlab": ("idlab_uwb/meta_IIoT_19.csv",),
    "lund": ("lund_wifi/scans.csv", "lund_wifi/wifis.csv"),
    "utah": ("utah_rss/means.txt", "utah_rss/deviceLocs.mat"),
    "plaza": ("plaza/Plaza2_.mat",),
}
FOOT, MILLIMETRE = 0.3048, 0.001
#: The speed of light in air, in metres a microsecond.
LIGHT_SPEED = 299.702547
#: What the Michigan radios' antennas add to every range, in metres.
ANTENNA_DELAY = 154.6
IDLAB_TAG_HEIGHT = 1.5
#: Utah's power at one metre in dB, and its path-loss exponent. Both were fitted to the true positions.
UTAH_POWER, UTAH_EXPONENT = -43.92, 2.389
#: The devices near the four corners, counted from 1.
UTAH_ANCHORS = (3, 10, 35, 44)
#: The most seconds between two readings of a Plaza beacon across which its range is interpolated.
LONGEST_GAP = 1.5


def _files(name: str) -> list[Path]:
    return [data.locate(f"measured/{file}") for file in _FILES[name]]


@dataclasses.dataclass(frozen=True, kw_only=True)
class Michigan:
    raw: bool = option(False, "leave the antennas' delay of about 154.6 m in every range")


@register_problem(files=lambda options: _files("michigan"))
def michigan(rng: np.random.Generator, options: Michigan) -> Instance:
    """Eight ultra-wideband radios that range to each other 1,024 times (Haggenmiller, Krogius & Olson)."""
    log, notes = _files("michigan")
    with expecting("the Michigan ranges", log, notes):
        readings = np.loadtxt(read_lines(log), usecols=(0, 1, 2))
        radios, pairs = np.unique(readings[:, 1:].astype(int), return_inverse=True)
        listed = re.findall(r"^(\d+): (?:\((.+), (.+)\)|N/A)$", "\n".join(read_lines(notes)), re.MULTILINE)
        feet = {int(radio): (float(x or "nan"), float(y or "nan")) for radio, x, y in listed}
        truth = FOOT * np.array([feet[radio] for radio in radios])
    ranges = LIGHT_SPEED * readings[:, 0] - (0 if options.raw else ANTENNA_DELAY)
    return Instance(Problem.from_pairs(len(radios), pairs.reshape(-1, 2), ranges, labels=list(radios)), truth)


@dataclasses.dataclass(frozen=True, kw_only=True)
class IDLab:
    heights: bool = option(False, "tell the solver that the tags stand 1.5 m high")


@register_problem(files=lambda options: _files("idlab"))
def idlab(rng: np.random.Generator, options: IDLab) -> Instance:
    """Ultra-wideband ranges from 14 places to 19 anchors in a hall, in 3-D (Fontaine et al. 2023)."""
    (path,) = _files("idlab")
    with expecting("the IDLab ranges", path):
        records = read_records(path)
        tags, anchors = numbers_of(records, "location_ID", "anchorNumber").astype(int).T
        tag_points = MILLIMETRE * numbers_of(records, "x_tag", "y_tag", "z_tag")
        anchor_points = MILLIMETRE * numbers_of(records, "x_anchor", "y_anchor", "z_anchor")
        ranges = MILLIMETRE * numbers_of(records, "estimated_range")[:, 0]
    known = (np.nan, np.nan, IDLAB_TAG_HEIGHT) if options.heights else None
    return _tags_and_anchors(tags, tag_points, anchors, anchor_points, ranges, known_of_tags=known)


@dataclasses.dataclass(frozen=True, kw_only=True)
class Lund:
    signal: Literal["range", "strength"] = option(
        "range", "round-trip ranges, or distances from the received power by each access point's path loss"
    )
    sigma: bool = option(False, "state the phone's own estimate of each round-trip range's error")


@register_problem(files=lambda options: _files("lund"))
def lund(rng: np.random.Generator, options: Lund) -> Instance:
    """Wi-Fi measurements from a phone at 18 places to 10 access points (Larsson et al. 2025)."""
    paths = _files("lund")
    with expecting("the Lund scans", *paths):
        scans, stations = read_records(paths[0]), {row["bssid"]: row for row in read_records(paths[1])}
        heard = [stations[scan["bssid"]] for scan in scans]
        ranges, errors = MILLIMETRE * numbers_of(scans, "rttDist", "rttStd").T
        if options.signal == "strength":
            ranges = _path_loss(
                *numbers_of(scans, "rssi").T, *numbers_of(heard, "txPower", "pathLossExponent").T
            )
        phones = [scan["scanId"] for scan in scans], numbers_of(scans, "x", "y")
        anchors = [scan["bssid"] for scan in scans], numbers_of(heard, "x", "y")
    if options.sigma and options.signal == "strength":
        raise EdmbenchError("the phone states no error of a signal's strength; use sigma with signal=range")
    return _tags_and_anchors(*phones, *anchors, ranges, sigma=errors if options.sigma else None)


@register_problem(files=lambda options: _files("utah"))
def utah(rng: np.random.Generator) -> Instance:
    """Distances from the power between 44 radios in an office, four of them anchors (Patwari; Zhan)."""
    powers, places = _files("utah")
    with expecting("the Utah positions", places):
        truth = scipy.io.loadmat(places)["deviceLocs"].astype(float)
    n = len(truth)
    directed = ~np.eye(n, dtype=bool)
    ranges = _path_loss(read_numbers(powers, (n, n))[directed], UTAH_POWER, UTAH_EXPONENT)
    anchors = {device - 1: truth[device - 1] for device in UTAH_ANCHORS}
    problem = Problem.from_pairs(n, np.argwhere(directed), ranges, anchors=anchors, labels=range(1, n + 1))
    return Instance(problem, truth)


@register_problem(files=lambda options: _files("plaza"))
def plaza(rng: np.random.Generator) -> Instance:
    """A robot's ranges to four radio beacons along its path (Djugash, Hamner & Roth 2009)."""
    (path,) = _files("plaza")
    with expecting("the Plaza log", path):
        log = scipy.io.loadmat(path)
        readings, track, beacons = log["TD"], log["GT"], log["TL"]
        # The beacons answer in turn. The robot is placed wherever it heard beacon 0.
        moments = readings[readings[:, 2] == 0, 0]
        series = (readings[readings[:, 2] == beacon] for beacon in beacons[:, 0])
        ranges = np.column_stack([_interpolated(moments, heard[:, 0], heard[:, 3]) for heard in series])
        complete = np.isfinite(ranges).all(axis=1)
        places = np.column_stack(
            [np.interp(moments[complete], track[:, 0], track[:, axis]) for axis in (1, 2)]
        )
    tags, anchors = np.indices((len(places), len(beacons))).reshape(2, -1)
    return _tags_and_anchors(
        tags, places[tags], beacons[anchors, 0].astype(int), beacons[anchors, 1:], ranges[complete].ravel()
    )


def _path_loss(power: Floats, at_one_metre: Floats | float, exponent: Floats | float) -> Floats:
    """The distance at which power = at_one_metre − 10·exponent·log₁₀(distance), in dB."""
    return 10 ** ((at_one_metre - power) / (10 * exponent))


def _interpolated(moments: Floats, times: Floats, ranges: Floats) -> Floats:
    """The range at each moment, or NaN unless the readings on its two sides are close together."""
    padded = np.concatenate([[-np.inf], times, [np.inf]])
    before, after = (
        padded[np.searchsorted(times, moments, "right")],
        padded[np.searchsorted(times, moments) + 1],
    )
    return np.where(after - before < LONGEST_GAP, np.interp(moments, times, ranges), np.nan)


def _tags_and_anchors(
    tags: Any,
    tag_points: Floats,
    anchors: Any,
    anchor_points: Floats,
    ranges: Floats,
    *,
    sigma: Floats | None = None,
    known_of_tags: Sequence[float] | None = None,
) -> Instance:
    """Ranges from tags to anchors. The arrays have a row for each reading: its ends' names and places."""
    anchor_names, anchor_rows, anchor_ends = np.unique(anchors, return_index=True, return_inverse=True)
    tag_names, tag_rows, tag_ends = np.unique(tags, return_index=True, return_inverse=True)
    truth, count = np.vstack([anchor_points[anchor_rows], tag_points[tag_rows]]), len(anchor_names)
    known: dict[int, Any] = dict(enumerate(truth[:count]))
    if known_of_tags is not None:
        known |= dict.fromkeys(range(count, len(truth)), known_of_tags)
    problem = Problem.from_pairs(
        len(truth),
        np.column_stack([anchor_ends, count + tag_ends]),
        ranges,
        truth.shape[1],
        anchors=known,
        sigma=sigma,
        labels=[f"anchor {name}" for name in anchor_names] + [f"tag {name}" for name in tag_names],
    )
    return Instance(problem, truth)
