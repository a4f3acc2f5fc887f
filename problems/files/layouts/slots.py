"""A log with several readings in each row, as in time, id1, range1, id2, range2."""

import re

import numpy as np

from ..headings import role_of
from ..table import Table
from .shapes import holds_labels


def stacked(table: Table) -> Table:
    """Such a log with one reading in each row. Any other table comes back as it is."""
    slots: dict[str, dict[str, int]] = {}
    for column, name in enumerate(table.names[: table.width]):
        if len(numbers := re.findall(r"\d+", name)) == 1:
            slots.setdefault(numbers[0], {})[re.sub(r"\d+", " ", name).strip(" _")] = column
    if len(slots) < 2 or any(slot.keys() != next(iter(slots.values())).keys() for slot in slots.values()):
        return table
    first = next(iter(slots.values()))
    ids = [name for name, column in first.items() if role_of(name) in ("to", "point")]
    if len(ids) != 1 or not any(role_of(name) == "distance" for name in first):
        return table
    if not holds_labels(table.take(table.texts(first[ids[0]]) != ""), first[ids[0]]):
        return table
    shared = [c for c in range(table.width) if not any(c in slot.values() for slot in slots.values())]
    texts = np.column_stack([table.texts(column) for column in range(table.width)])
    cells = texts[:, [shared + [slot[name] for name in first] for slot in slots.values()]]
    header = [table.names[column] for column in shared] + ["anchor" if n in ids else n for n in first]
    table.source.form.append(f"{len(slots)} readings in each row")
    long = table.changed(
        cells=cells.reshape(-1, len(header)),
        rows=np.repeat(table.rows, len(slots)),
        columns=table.columns[shared + list(first.values())],
        header=header,
        lengths=None,
        packing=None,
    )
    return long.take(~np.isin(long.texts(header.index("anchor")), ["", "nan", "NA"]))
