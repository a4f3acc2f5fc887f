"""Which column of a list is which: as the user says, else as it is headed, else by what it holds."""

import numpy as np

from edmbench.arrays import Floats
from edmbench.errors import unknown_name

from ..cells import Kind, counts_up, parts_of
from ..headings import Heading, Rank, heading, names_points, reduction, words
from ..numbers import column_unit
from ..options import FileOptions
from ..table import Table
from ..units import LENGTH_WORDS, factor
from . import shapes

Roles = dict[str, int]

MEASURES = ("distance", "lower", "upper", "sigma", "variance", "weight")
_ROLES = ("from", "to", *MEASURES, "time", "unit")
#: What the columns after the distance hold if nothing names them, by their count.
_UNNAMED = {0: (), 1: ("weight",), 2: ("lower", "upper"), 3: ("weight", "lower", "upper")}
_REMEDY = "name the columns in a header, or set 'problem.columns=[from,to,distance,skip]' or problem.layout"
#: An upper bound is typically within this factor of its lower one, which a weight has no reason to be.
_WIDEST_BOUNDS = 5
#: Nor has a weight a reason to be correlated with the distance by more than this.
_TOGETHER = 0.5


def find_roles(table: Table, options: FileOptions, anchors: list[str]) -> Roles:
    """The column of each role. A log of one tag has no column "from"."""
    roles, skipped = _stated(table, options.columns)
    if not options.columns or any(":" in entry for entry in options.columns):
        free = [c for c in range(len(table.names)) if c not in {*roles.values(), *skipped}]
        _by_headings(table, roles, free, options)
        free = [c for c in free if c not in roles.values() and (table.kinds[:, c] != Kind.BLANK).any()]
        _find_ends(table, roles, free, anchors)
        if "distance" not in roles:
            _find_distance(table, roles, [c for c in free if c not in {*roles.values(), *table.text_columns}])
    for wanted in (("to",), ("distance", "lower", "upper")):
        if not any(role in roles for role in wanted):
            raise table.source.error(f"it is not clear which column is {wanted[0]!r}; {_REMEDY}")
    return roles


def _stated(table: Table, entries: tuple[str, ...]) -> tuple[Roles, list[int]]:
    """An entry is the role of the column in its place, or `role:heading`."""
    roles: Roles = {}
    skipped = []
    for column, entry in enumerate(entries):
        role, _, name = entry.partition(":")
        if role not in (*_ROLES, "skip"):
            raise unknown_name("role in problem.columns", role, (*_ROLES, "skip"))
        if name and name not in table.names:
            raise table.source.error(str(unknown_name("column", name, filter(None, table.names))))
        column = table.names.index(name) if name else column
        if role in roles or column in roles.values() or column >= table.width:
            raise table.source.error(
                f"problem.columns must name from, to and distance, each once, among the {table.width} columns"
            )
        if role == "skip":
            skipped.append(column)
        else:
            roles[role] = column
    return roles, skipped


def _by_headings(table: Table, roles: Roles, free: list[int], options: FileOptions) -> None:
    found = {column: _heading(table, column) for column in free}
    for column in [column for column in free if found[column].role == "sd"]:
        found[column] = Heading(
            "sigma" if _is_deviation(table, column, found, roles) else "distance", Rank.PLAIN
        )
    for role in _ROLES:
        best = max((rank for own, rank in found.values() if own == role), default=None)
        if role not in roles and best is not None:
            columns = [column for column in free if found[column] == (role, best)]
            roles[role] = columns[0] if len(columns) == 1 else _one_of(table, role, columns, options)

    errors = [column for column in free if found[column].role == "error" and np.all(table.rough(column) > 0)]
    scored = any(role == "truth" for role, _ in found.values())  # Then an error is a residual.
    if errors and not scored and not {"sigma", "variance"} & set(roles):
        roles["sigma"], name = errors[0], table.names[errors[0]]
        table.source.warn(
            f"the column {name} was read as standard errors; if not, set 'problem.columns=[skip:{name}]'"
        )


def _heading(table: Table, column: int) -> Heading:
    """What the heading says, unless the cells say more: by their units, or by being words."""
    role, rank = heading(table.names[column])
    if role in (None, "distance") and rank < Rank.PLAIN and _holds_lengths(table, column):
        return Heading("distance", Rank.LIKELY)
    doubtful = role in ("sigma", "variance") or (role == "distance" and rank < Rank.PLAIN)
    return Heading(None, Rank.NONE) if doubtful and column in table.text_columns else Heading(role, rank)


def _is_deviation(table: Table, column: int, found: dict[int, Heading], roles: Roles) -> bool:
    """SD is a standard deviation, or a surveyor's slope distance, which is no shorter than the others."""
    lengths = [roles["distance"]] if "distance" in roles else []
    lengths += [other for other, (role, _) in found.items() if role == "distance"]
    lengths = lengths or _varying(table, [other for other, (role, _) in found.items() if role is None])
    ratios = [factor(column_unit(table, column), column_unit(table, other)) or 1.0 for other in lengths]
    return any(
        ratio * _typical(table, column) < _typical(table, other) / 2
        for ratio, other in zip(ratios, lengths, strict=True)
    )


def _varying(table: Table, columns: list[int]) -> list[int]:
    return [column for column in columns if len(set(table.sampled(column))) > 1]


def _one_of(table: Table, role: str, columns: list[int], options: FileOptions) -> int:
    if role == "time":
        return columns[-1]  # The time of day follows the date.
    names = [table.names[column] for column in columns]
    if role == "distance" and sorted(map(str, map(reduction, names))) == ["horizontal", "slope"]:
        place = list(map(reduction, names)).index("slope" if options.dim == 3 else "horizontal")
        if options.dim is None:
            table.source.warn(
                f"{names[place]} was read, for a plan; set problem.dim=3 to read {names[1 - place]} instead"
            )
        return columns[place]
    first, *others = (table.sampled(column) for column in columns)
    alike = len({frozenset(word for word in words(name) if not names_points(word)) for name in names}) == 1
    if role in ("from", "to") and alike and len(set(zip(first, *others, strict=True))) == len(set(first)):
        return columns[0]  # One point's id and its name.
    doubt = f"the columns {names[0]} and {names[1]} could both be {role!r}"
    remedy = f"choose with 'problem.columns=[{role}:{names[1]}]'"
    if role not in ("sigma", "variance", "unit"):
        raise table.source.error(f"{doubt}; {remedy}")
    table.source.warn(f"{doubt}, and the first was read; {remedy}")
    return columns[0]


def _holds_lengths(table: Table, column: int) -> bool:
    """Whether most cells are numbers with a unit of length."""
    cells = table.sampled(column)
    if column in table.text_columns and (column < 2 or set(cells) & set(table.sampled(column - 1))):
        return False  # Labels such as 5m.
    return 2 * sum(parts_of(cell)[2] in LENGTH_WORDS for cell in cells) > len(cells)


def _typical(table: Table, column: int) -> float:
    values = table.rough(column)
    return float(np.median(values[~np.isnan(values)].tolist() or [np.nan]))


def _find_ends(table: Table, roles: Roles, free: list[int], anchors: list[str]) -> None:
    """Words come before numbers, and neither a time nor a count of the rows is a point."""
    names, lacking = table.names, [end for end in ("from", "to") if end not in roles]
    spare = len(free) - len(lacking) - (not {"distance", "lower", "upper"} & set(roles))
    if table.header and free[:1] == [0] and names_points(names[0]):
        is_index = not names[0] or names[0].startswith("Unnamed") or counts_up(table.sampled(0))
        if is_index and names[1] and (spare > 0 or "to" in roles) and len(table) > 1:
            free.remove(0)
            spare -= 1
    times = [column for column in shapes.clock_columns(table, anchors) if column in free]
    if times and (len(times) <= spare or "to" in roles):
        roles.setdefault("time", times[-1])
        free[:] = [column for column in free if column not in times]
        if not table.header and not {*times} <= {*table.text_columns} and 2 not in table.text_columns:
            table.source.warn(f"the first column was read as the time; if that is wrong, {_REMEDY}")
    candidates = [column for column in free if heading(names[column]).role in (None, "point", "from", "to")]
    if len(lacking) == 1:
        named = roles["to" if "to" in roles else "from"]
        candidates = [column for column in candidates if _may_be_other_end(table, column, named)]
    elif len(candidates) < len(lacking):
        candidates = free.copy()
    candidates.sort(key=lambda column: (column not in table.text_columns, not names_points(names[column])))
    chosen = candidates[: len(lacking)]
    roles.update(zip(lacking, sorted(chosen), strict=False))
    # Only a log can do without a column for its tag.
    if "to" in roles and not {"from", "time"} & set(roles) and heading(names[roles["to"]]).rank == Rank.PLAIN:
        raise table.source.error(f"it is not clear which column is 'from'; {_REMEDY}")


def _may_be_other_end(table: Table, column: int, named: int) -> bool:
    """Beside a column of anchors there need be none of tags, so a status or a count is not pressed in."""
    if names_points(table.names[column]):
        return True
    near = abs(column - named) == 1 or heading(table.names[named]).rank == Rank.PLAIN
    return near and (column in table.text_columns or shapes.holds_labels(table, column))


def _find_distance(table: Table, roles: Roles, numeric: list[int]) -> None:
    names = table.names
    if not table.header:
        sizes = [_typical(table, column) for column in numeric]
        if len(numeric) > 1 and sizes[-1] > shapes.EPOCH > 100 * sizes[0]:
            roles.setdefault("time", numeric.pop())
        roles.update(_unnamed(table, numeric))
        return
    # One number throughout, such as a year, is the distance only if nothing else can be.
    varying = _varying(table, numeric)
    if varying or (len(table) > 2 and {"weight", "time", "sigma"} & set(roles)):
        numeric = varying
    unknown = [column for column in numeric if heading(names[column]).role is None]
    if "lower" in roles or "upper" in roles:
        lower, upper = (table.rough(roles[key]) if key in roles else np.nan for key in ("lower", "upper"))
        within = [c for c in unknown if np.mean((table.rough(c) < lower) | (table.rough(c) > upper)) < 0.5]
        roles.update({"distance": within[0]} if len(within) == 1 else {})
        return
    journeys = (
        "time" in roles
        and names[roles["time"]].lower() == "time"
        and roles["time"] > roles.get("from", table.width)
    )
    others = [
        column for column in numeric if _typical(table, column) > 0 and heading(names[column]).role != "time"
    ]
    if len(unknown) == 1 and roles.get("weight", table.width) > unknown[0]:
        roles["distance"] = unknown[0]
    elif not unknown and journeys and not np.all(np.diff(table.rough(roles["time"])) >= 0):
        roles["distance"] = roles.pop("time")
    elif len(others) == 1 or len(numeric) == 1 or (not unknown and "weight" in roles):
        by_weight = "weight" in roles and not unknown and (len(others) != 1 or others[0] > roles["weight"])
        roles["distance"] = roles.pop("weight") if by_weight else (unknown or others or numeric)[0]
        if heading(name := names[roles["distance"]]).role != "truth":
            table.source.warn(
                f"there is no column of distances, so {name} was read as one; if not, set problem.columns"
            )
    elif not numeric and journeys:
        roles["distance"] = roles.pop("time")


def _are_bounds(lower: Floats, upper: Floats) -> bool:
    """Whether the second column is a little above the first, and rises with it unless that is one floor."""
    if not np.all(lower <= upper) or np.median(upper) >= _WIDEST_BOUNDS * np.median(lower):
        return False
    if not lower.std() or not upper.std():
        return not lower.std()
    return bool(np.corrcoef(lower, upper)[0, 1] > _TOGETHER)


def _unnamed(table: Table, numeric: list[int]) -> Roles:
    if not numeric:
        return {}
    if len(numeric) - 1 not in _UNNAMED:
        raise table.source.error(f"there are {table.width} columns without names; {_REMEDY}")
    first, *rest = numeric
    if len(rest) == 1 and _are_bounds(table.rough(first), table.rough(rest[0])):
        table.source.warn(
            "the two columns of numbers look like a lower and an upper bound, and were read so; "
            "if that is wrong, name them in a header, or set 'problem.columns=[from,to,distance,weight]'"
        )
        return {"lower": first, "upper": rest[0]}
    if any(_typical(table, column) < 0 for column in rest):  # Signal strengths.
        table.source.warn(f"the columns after the distance were left out; if that is wrong, {_REMEDY}")
        return {"distance": first}
    if rest:
        guess = ", ".join(_UNNAMED[len(rest)])
        table.source.warn(f"the columns after the distance were read as {guess}; if that is wrong, {_REMEDY}")
    return {"distance": first} | dict(zip(_UNNAMED[len(rest)], rest, strict=True))
