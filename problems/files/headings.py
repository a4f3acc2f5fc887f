"""What the names of columns say."""

import enum
import functools
import re
from typing import NamedTuple

from .units import LENGTH_WORDS, unit_in


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


_LENGTH = _set(
    "distance distances dist range ranges ranging rng length baseline separation dissimilarity hd sd hdist "
    "sdist distanz entfernung strecke abstand distancia distanza afstand"
)
_DISTANCE = _LENGTH | _set("d dij delta similarity ani identity")
#: These are taken for the distance only if no column has a better name.
_VAGUE = _set(
    "value measured meas measurement reading observed observation obs rtt latency mean median average"
)
_QUALIFIER = _set(
    "estimated estimate est raw mean avg average median corrected filtered uwb ftm tof twr edm euclidean "
    "slope slant spatial horizontal horiz hor hz h s"
)
_TRUE = _set("true truth actual real gt groundtruth expected")
_SIGMA = _set("sigma stdev stddev std stdv stderr sd se sem dev deviation uncertainty standardabweichung")
_POINT = _set(
    "id index idx no nr num number name label node point pt sensor anchor atom city station stn site place "
    "item object sample subject country var addr address file genome location"
)
#: The two ends of a reading, where the headings name kinds of device and no direction.
_TAGS = _set("tag mobile rover phone robot client scan")
_STATIONS = _set("anchor beacon bssid ap landmark base gateway")
#: Peers take turns at the two ends, as a surveyor's stations do.
_MOBILE = _TAGS | _set("device initiator requester station stn at setup occupied")
_FIXED = _STATIONS | _set("mac responder neighbor neighbour peer remote")
_CLOCK = _set("time timestamp stamp date datetime epoch t ts utc millis elapsed seconds zeit")
_COUNTER = _set("seq sequence frame round step cycle")
#: What else loggers and instruments record.
_OTHER = _set(
    "rssi rss rsl dbm snr power signal strength quality status los nlos channel temperature temp battery "
    "voltage count n angle azimuth bearing zenith direction heading yaw pitch roll x y z lat lon latitude "
    "longitude pvalue frequency speed ppm height"
)
#: What tables of features often measure.
_QUANTITY = _set(
    "age mass weight length width depth size area volume score rate price income population density percent "
    "feature dim pc component axis coordinate"
)
_FILLER = _set("bound limit in of the ms field header") | set(LENGTH_WORDS)
_BESIDE_DISTANCE = _DISTANCE | _VAGUE | _QUALIFIER
_BESIDE_POINT = _POINT | _MOBILE | _FIXED


class Rank(enum.IntEnum):
    """Of two columns with one role, the higher is taken."""

    NONE = 0
    VAGUE = 1
    LIKELY = 2
    PLAIN = 3


class Heading(NamedTuple):
    role: str | None
    rank: Rank


#: A role, the words of which a name needs one, and the only others that it may have: max_speed is no bound.
#: The first rule that fits decides, so "lower distance" is a bound.
_RULES = [
    ("lower", Rank.PLAIN, _set("lower low lo lb min minimum dmin"), _BESIDE_DISTANCE),
    ("upper", Rank.PLAIN, _set("upper high hi ub max maximum dmax"), _BESIDE_DISTANCE),
    ("weight", Rank.PLAIN, _set("weight weights w wt wij"), _BESIDE_DISTANCE),
    ("unit", Rank.PLAIN, _set("unit units"), _BESIDE_DISTANCE),
    ("sd", Rank.PLAIN, _set("sd"), _set("")),
    ("sigma", Rank.PLAIN, _SIGMA, _BESIDE_DISTANCE | _set("standard st error err stated")),
    ("sigma", Rank.PLAIN, _set("standard"), _BESIDE_DISTANCE | _set("error err")),
    ("variance", Rank.PLAIN, _set("variance covariance"), _BESIDE_DISTANCE),
    ("error", Rank.PLAIN, _set("error err accuracy precision rms tolerance"), _BESIDE_DISTANCE),
    ("from", Rank.PLAIN, _set("from source src origin start first tx row i u a 1"), _BESIDE_POINT),
    ("from", Rank.PLAIN, _set("sender transmitter query von"), _BESIDE_POINT),
    ("to", Rank.PLAIN, _set("to target dst dest destination end second rx col j v b 2"), _BESIDE_POINT),
    ("to", Rank.PLAIN, _set("receiver tgt nach foresight sighted"), _BESIDE_POINT),
    ("distance", Rank.PLAIN, _DISTANCE, _BESIDE_DISTANCE),
    ("distance", Rank.VAGUE, _VAGUE, _QUALIFIER),
    ("truth", Rank.PLAIN, _TRUE, _BESIDE_DISTANCE | _set("ground")),
    ("time", Rank.PLAIN, _CLOCK, _set("s sec us ns unix local gps system host iso")),
    ("time", Rank.LIKELY, _COUNTER, _POINT),
    ("to", Rank.LIKELY, _FIXED - {"mac"} | {"ref", "reference"}, _POINT | {"mac", "station", "device"}),
    ("from", Rank.LIKELY, _MOBILE, _POINT | {"mac"}),
    ("to", Rank.VAGUE, _set("mac"), _POINT),
    ("point", Rank.VAGUE, _POINT, _set("")),
]
_KNOWN = frozenset().union(*(needed | allowed for _, _, needed, allowed in _RULES), _FILLER)


def words(name: str) -> list[str]:
    """The words of a name, however they are joined, without a unit in brackets."""
    name = re.sub(r"\(.*\)|\[.*\]", "", name).replace("σ", " sigma ").replace("±", " sigma ")
    name = re.sub(r"(?<=[a-z])(?=[A-Z][a-z]|ID|[AB]$)|(?<=[a-z]{2})(?=[A-Z])", " ", name)
    return [part for word in re.findall(r"[^\W\d_]+|\d+", name.lower()) for part in _unglued(word)]


def _unglued(word: str) -> list[str]:
    """tagid and slopedist are two words each."""
    cuts = range(3, len(word) - 1) if word not in _KNOWN else ()
    return next(([word[:cut], word[cut:]] for cut in cuts if {word[:cut], word[cut:]} <= _KNOWN), [word])


@functools.lru_cache(maxsize=4096)
def heading(name: str) -> Heading:
    found = set(words(name)) - _FILLER
    if not found:
        return Heading("distance", Rank.LIKELY) if unit_in(name) else Heading(None, Rank.NONE)
    if "var" in found and found & _LENGTH:
        return Heading("variance", Rank.PLAIN)
    for role, rank, needed, allowed in _RULES:
        if found & needed and found <= needed | allowed and not name.isdecimal():
            return Heading(role, rank)
    if found & _OTHER:
        return Heading("other", Rank.PLAIN)
    if found & _LENGTH:
        return Heading("sigma" if found & _SIGMA else "distance", Rank.VAGUE)
    return Heading("time", Rank.VAGUE) if found & {"timestamp", "datetime"} else Heading(None, Rank.NONE)


def role_of(name: str) -> str | None:
    return heading(name).role


def reduction(name: str) -> str | None:
    """Whether a surveyor's distance runs along the "slope" or is "horizontal", if its heading says."""
    found = set(words(name))
    if found & {"hd", "hdist", "horizontal", "horiz", "hor", "hz"} or found == {"h", "dist"}:
        return "horizontal"
    return "slope" if found & {"sd", "sdist", "slope", "slant", "spatial"} or found == {"s", "dist"} else None


def names_pairs(header: list[str]) -> bool:
    """Whether the names can only be those of a list of pairs. A, B, D and Site 1, Site 2 may be points."""
    found = [heading(name) for name in header]
    plain = {role: name for name, (role, rank) in zip(header, found, strict=True) if rank == Rank.PLAIN}
    measured = any(
        role in ("distance", "sd") and len(name) > 1 and (rank > Rank.VAGUE or set(words(name)) & _VAGUE)
        for name, (role, rank) in zip(header, found, strict=True)
    )
    if {"from", "to"} <= set(plain):
        first = set(words(plain["from"]))
        all_known = len(plain) == len(header) > 2 and "a" not in first
        return measured or all_known or not first & {"a", "i", "u", "1"}
    ends = [end for name, end in zip(header, found, strict=True) if end.role in ("from", "to") and name[1:]]
    measured = measured or {"lower", "upper"} <= set(plain)
    return measured and (len({role for role, _ in ends}) == 2 or Heading("to", Rank.LIKELY) in ends)


def names_points(name: str) -> bool:
    """Whether this is how one heads a column of labels. pandas leaves it blank or calls it Unnamed."""
    found = set(words(name))
    return not name or name == "#" or name.startswith("Unnamed") or bool(found and found <= _POINT)


def names_quantity(name: str) -> bool:
    """Whether this is how one heads a feature, and no point."""
    return bool(set(words(name)) & (_OTHER | _QUANTITY))


def device_in(name: str) -> str | None:
    """The kind of device that a column of labels names: "tag" for tag_id."""
    return next((word for word in words(name) if word in _TAGS | _STATIONS), None)


def point_in(name: str) -> str | None:
    """The point in the heading of a column of its distances or their errors: A1 for "range_A1 (mm)"."""
    pieces = re.findall(r"[^\W_]+(?:[:.-][^\W_]+)*", re.sub(r"\([^\d]*\)|\[[^\d]*\]", "", name))
    said = _LENGTH | _SIGMA | _VAGUE | {"d", "r"}
    if pieces and (glued := re.fullmatch(r"([a-z]+?|[A-Z][a-z]*)(\d+|[A-Z]\w*)", pieces[0])):
        pieces[:1] = glued.groups() if glued[1].lower() in said - {"d", "r"} else pieces[:1]
    rest = [piece for piece in pieces if piece.lower() not in said | _FILLER | {"to", "from"}]
    is_measure = any(piece.lower() in said for piece in pieces) or unit_in(name)
    return "_".join(rest) if is_measure and rest and not set(words(name)) & (_OTHER | _TRUE) else None
