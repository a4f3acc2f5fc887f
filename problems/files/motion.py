"""A tag that moves: noticing it in a log, and giving it one point for each time."""

import numpy as np

from edmbench.arrays import Bools, Floats, Ints

from .cells import rough_value
from .entries import Entries, given, require_distinct
from .source import Source

#: Ranges whose middle half spans this share of the typical range are too scattered for noise.
_SCATTER = 0.15
#: So is a drift of this share of the typical range, if it is also this many times the usual step.
_DRIFT, _STEPS = 0.03, 5
#: A drift is measured between the medians of up to this many stretches, each of this many readings or more.
_STRETCHES, _STRETCH = 10, 5
#: The tags that are looked at.
_MOST_TAGS = 50
#: A wait this many times as long as another lies between two rounds of polling.
_PAUSE = 1.5


def _fixed_points(entries: Entries) -> Bools:
    """The anchors and the stations. Of a list's two columns, the one with the anchors has the stations."""
    fixed = np.zeros(len(entries.labels), dtype=bool)
    if entries.positions is not None:
        fixed |= ~np.isnan(entries.positions).any(axis=1)
    if entries.stations is not None:
        fixed[entries.stations] = True
        return fixed
    first, second = (np.bincount(end, minlength=len(fixed)) > 0 for end in entries.pairs.T)
    if not (first & second).any() and not (fixed[first].any() and fixed[second].any()):
        return first if fixed[first].any() else second
    return fixed


def warn_of_motion(entries: Entries, source: Source) -> None:
    """A tag seems to move if half of its ranges, in the order of the file, scatter or drift."""
    distances, fixed = entries.values["distance"], _fixed_points(entries)
    rows = np.flatnonzero(np.not_equal(*fixed[entries.pairs].T) & ~np.isnan(distances))
    tags, stations = _tags_and_stations(entries.pairs[rows], fixed)
    counts = np.bincount(tags, minlength=1)
    for tag in np.argsort(-counts, kind="stable")[: min(_MOST_TAGS, np.count_nonzero(counts))]:
        ranges, heard = distances[rows[tags == tag]], stations[tags == tag]
        order = np.argsort(heard, kind="stable")
        series = [s for s in np.split(ranges[order], np.flatnonzero(np.diff(heard[order])) + 1) if len(s) > 1]
        if series and np.mean([_varies(one, np.median(ranges)) for one in series[:_MOST_TAGS]]) >= 0.5:
            source.warn(
                f"{entries.labels[tag]} seems to move, but its readings were given to one point; "
                "set problem.moving=true for one point for each time, or else problem.moving=false"
            )
            return


def _varies(ranges: Floats, typical: float) -> bool:
    if np.ptp(np.quantile(ranges, [0.25, 0.75])) > _SCATTER * typical:
        return True
    stretches = np.array_split(ranges, np.clip(len(ranges) // _STRETCH, 1, _STRETCHES))
    drift = np.ptp([np.median(stretch) for stretch in stretches])
    return bool(drift > max(_DRIFT * typical, _STEPS * np.median(np.abs(np.diff(ranges)))))


def _tags_and_stations(pairs: Ints, fixed: Bools) -> tuple[Ints, Ints]:
    first, second = pairs.T
    return np.where(fixed[first], second, first), np.where(fixed[first], first, second)


def with_point_for_each_time(entries: Entries, source: Source) -> Entries:
    """The fixed points come first. The others are called by their time, after the tag's name if needed."""
    fixed = _fixed_points(entries)
    if not fixed.any():
        raise source.error("no point is known to stand still; set problem.anchors, or head a column anchor")
    pairs, mobile = entries.pairs, ~fixed[entries.pairs]
    names, moments = _moments(entries, fixed, source)
    keys = moments[:, None].astype(np.int64) * len(fixed) + pairs
    # A time without a reading, as a logger writes out of range, is no point.
    said = given(entries.values)
    distinct = np.unique(keys[mobile & said[:, None]])
    numbers = np.where(mobile, fixed.sum() + np.searchsorted(distinct, keys), (np.cumsum(fixed) - 1)[pairs])
    numbers[~said] = 0
    labels = [entries.labels[point] for point in np.flatnonzero(fixed)]
    timed = [(entries.labels[key % len(fixed)], names[key // len(fixed)]) for key in distinct.tolist()]
    several = np.count_nonzero(~fixed) > 1 or not set(labels).isdisjoint(time for _, time in timed)
    labels += [f"{tag} {time}" if several else time for tag, time in timed]
    require_distinct(labels, source)
    source.notes.append(
        f"one point for each time, {len(timed)} in all; set problem.moving=false for a tag that stands still"
    )
    # What is known of a tag, such as its height, holds at every time.
    origins = np.concatenate([np.flatnonzero(fixed), distinct % len(fixed)])
    positions = None if entries.positions is None else entries.positions[origins]
    order = np.argsort(distinct % len(fixed), kind="stable")
    tracks = np.split(order + fixed.sum(), np.flatnonzero(np.diff(distinct[order] % len(fixed))) + 1)
    return entries.changed(
        labels=labels,
        pairs=numbers.astype(np.int32),
        ordered=False,
        positions=positions,
        stations=None,
        tracks=tracks,
    )


def _moments(entries: Entries, fixed: Bools, source: Source) -> tuple[list[str], Ints]:
    """The names of the times, and each row's. Readings with a time each are gathered into rounds."""
    tags, stations = _tags_and_stations(entries.pairs, fixed)
    written = [] if entries.times is None else entries.times.tolist()
    places: dict[str, int] = {}
    moments = np.array([places.setdefault(time, len(places)) for time in written], dtype=np.int64)
    between_tags = not fixed[stations].all()
    if written:
        if "" in places:
            raise entries.error("the row has no time; add it or delete the row", written.index(""), "time")
        sizes = np.unique(moments * len(fixed) + tags, return_counts=True)[1]
        if between_tags or entries.simultaneous or np.median(sizes) >= min(3, fixed.sum()):
            return list(places), moments
    elif between_tags:
        raise source.error("tags that range to each other need a time in each row; head that column time")
    seconds = _seconds(list(places))[moments] if written else np.zeros(len(tags))
    names: list[str] = []
    moments = np.empty(len(tags), dtype=np.int64)
    order = np.argsort(tags, kind="stable")
    for rows in np.split(order, np.flatnonzero(np.diff(tags[order])) + 1):
        starts = _round_starts(stations[rows].tolist(), np.diff(seconds[rows], prepend=np.nan).tolist())
        moments[rows] = len(names) + np.searchsorted(starts, np.arange(len(rows)), side="right") - 1
        own = [written[rows[start]] if written else "" for start in starts]
        names += (
            own
            if len(set(own) - {""}) == len(own)
            else [f"{time} #{k + 1}".strip() for k, time in enumerate(own)]
        )
    source.notes.append("the readings share no times, so each round of the anchors is one time")
    return names, moments


def _round_starts(stations: list[int], waits: list[float]) -> list[int]:
    """A round ends before it comes back to a station, and earlier if there was a clear pause within it."""
    starts = [0]
    last_heard: dict[int, int] = {}
    for row, station in enumerate(stations):
        if starts[-1] <= last_heard.get(station, -1) < row - 1:
            longest = max(range(last_heard[station] + 1, row), key=waits.__getitem__)
            starts.append(longest if waits[longest] > _PAUSE * waits[row] else row)
        last_heard[station] = row
    return starts


def _seconds(times: list[str]) -> Floats:
    """The times as numbers in any one unit, or NaN."""
    if not np.isnan(rough_value(times[0])):
        return np.array(list(map(rough_value, times)))
    import pandas as pd

    moments = pd.to_datetime(times, errors="coerce", format="mixed", utc=True)
    return np.asarray((moments - moments[0]).total_seconds(), dtype=float)
