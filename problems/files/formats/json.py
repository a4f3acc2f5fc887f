"""JSON and JSON Lines: records, a graph's links, nested lists or objects, and what pandas writes."""

import json
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..cells import clean_label
from ..headings import names_pairs, point_in, role_of
from ..opening import File
from ..table import Table
from ..text.delimited import batched, table_of
from ..variables import PAIR_COLUMNS

_SUFFIXES = (".json", ".jsonl", ".ndjson")
#: Of an object's keys, those that usually hold the table, and those that hold its points' names.
_TABLES = ("links", "edges", "distances", "distance_matrix", "matrix", "data")
_LABELS = ("labels", "names", "ids", "index", "nodes")


def recognises(file: File) -> bool:
    return bool(re.match(r'(\[\s*)?\{\s*"|\[\s*\[\s*"', file.opening)) or file.suffix in _SUFFIXES


def read(file: File) -> Table:
    text = file.text()
    file.source.form.append("JSON")
    try:
        return _table(_parsed(text, file), file, {})
    except RecursionError:
        raise file.source.error("the JSON is nested too deeply; save a list of records") from None


def _parsed(text: str, file: File) -> Any:
    """The one value, or the list of all. Numbers stay text, because they may be labels."""
    decoder = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str)
    values, place, mark = [], 0, re.compile(r"[^\s,]")
    while found := mark.search(text, place):
        try:
            value, place = decoder.raw_decode(text, found.start())
        except json.JSONDecodeError as error:
            message = (
                f"this is not valid JSON ({error.msg.lower()}); correct it, or delete a last line cut short"
            )
            raise file.source.error(message, error.lineno, error.colno) from None
        values.append(value)
    return values[0] if len(values) == 1 else values


def _table(value: Any, file: File, beside: dict[str, Any]) -> Table:
    """`beside` is the object that holds the value, and perhaps its labels."""
    if not value or not isinstance(value, list | dict):
        raise file.source.error("the JSON holds no table; save a list of records or a matrix")
    if isinstance(value, list):
        if all(isinstance(item, dict) for item in value):
            return _of_records(_named([row for item in value for row in _rows(item)], beside), file)
        return _of_lists([item if isinstance(item, list) else [item] for item in value], file, beside)
    if isinstance(value.get("pairs"), list) and any(key in value for key in PAIR_COLUMNS):
        return _of_records(_named(_listed(value, file), value), file)
    if names_pairs(list(value)) and (file.part is None or beside):  # An object of columns, or one record.
        columns = [list(c.values()) if isinstance(c, dict) else np.ravel(c) for c in value.values()]
        if len(set(map(len, columns))) == 1:
            return _of_cells(list(map(list, zip(*columns, strict=True))), list(value), file)
    nested = [key for key, item in value.items() if _is_nested(item)]
    if (
        len(nested) > 1
        and all(isinstance(value[key], dict) for key in nested)
        and value[nested[0]].keys() & value
    ):
        # NetworkX's dictionary of dictionaries has each link's attributes under its two ends.
        links = ((a, b, link) for a in nested for b, link in value[a].items() if isinstance(link, dict))
        return _of_records([{"from": a, "to": b} | link for a, b, link in links], file)
    known = [key for key in _TABLES if isinstance(value.get(key), list | dict) and value[key]]
    if (file.part and not beside) or known or nested:
        likely = known[:1] or [key for key in nested if key not in _LABELS]
        key = likely[0] if beside and likely else file.choose("key", value, likely)
        return _table(value[key], file, value)
    if all(isinstance(item, dict) for item in value.values()):
        if set(value) <= set("xyz"):  # pandas saves positions column by column.
            value = {
                label: {axis: value[axis].get(label) for axis in value}
                for label in next(iter(value.values()))
            }
        return _of_objects(value, file)
    if all(isinstance(item, list) for item in value.values()):
        if any(role_of(key) for key in value if len(key) > 2) or set(value) <= set("xyz"):
            return _of_cells(list(map(list, zip(*value.values(), strict=False))), list(value), file)
        return _of_cells([[key, *item] for key, item in value.items()], None, file)
    return _of_records(list(_rows(value)), file)


def _listed(value: dict[str, Any], file: File) -> list[dict[str, Any]]:
    """The arguments of Problem.from_pairs, under their names."""
    keys = [key for key in PAIR_COLUMNS if isinstance(value.get(key), list)]
    with file.guarded():
        rows = zip(*zip(*value["pairs"], strict=True), *map(value.__getitem__, keys), strict=True)
        return [dict(zip(["from", "to", *keys], row, strict=True)) for row in rows]


def _labels(beside: dict[str, Any]) -> list[Any]:
    return next((beside[key] for key in _LABELS if isinstance(beside.get(key), list)), [])


def _named(links: list[dict[str, Any]], beside: dict[str, Any]) -> list[dict[str, Any]]:
    """Links may give their ends as places in a list of named nodes."""
    names = [node.get("id", node.get("name")) if isinstance(node, dict) else node for node in _labels(beside)]
    by_place = {str(place): name for place, name in enumerate(names)}
    ends = [key for key in links[0] if role_of(key) in ("from", "to")] if links else []
    used = {str(link.get(key)) for link in links for key in ends}
    if None in names or not used <= by_place.keys() or used <= set(map(str, names)):
        return links
    return [link | {key: by_place[link[key]] for key in ends} for link in links]


def _is_nested(item: Any) -> bool:
    inner = list(item.values()) if isinstance(item, dict) else item if isinstance(item, list) else []
    return bool(inner) and all(isinstance(part, list | dict) for part in inner)


def _rows(record: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """A record as flat rows. A list of records within it, such as a tag's ranges, gives a row for each."""
    flat: dict[str, Any] = {}
    inner: list[dict[str, Any]] = []
    for key, item in record.items():
        if isinstance(item, list) and item and all(isinstance(part, dict) for part in item):
            inner = inner or [row for part in item for row in _rows(part)]
        elif isinstance(item, list | dict):
            parts = item if isinstance(item, dict) else dict(enumerate(item))
            if isinstance(item, list) and not point_in(f"{key} 0"):
                parts = dict(zip("xyz", item, strict=False))
            flat |= {f"{key} {name}": part for name, part in parts.items()}
        else:
            flat[key] = item
    for row in inner or [{}]:
        # The id of the whole record is the tag's, and the id within it the anchor's.
        shared = [key for key in row if key in flat and role_of(key) == "point"]
        yield flat | {f"anchor {key}" if key in shared else key: item for key, item in row.items()}


def _of_records(records: list[dict[str, Any]], file: File) -> Table:
    header = list(dict.fromkeys(key for record in records for key in record))
    if len(header) * len(records) > 10 * sum(map(len, records)) + 10_000_000:
        raise file.source.error("the records share few keys; give each the keys from, to and distance")
    return _of_cells([list(map(record.get, header)) for record in records], header, file)


def _of_objects(value: dict[str, dict[str, Any]], file: File) -> Table:
    """{"a": {"b": 5}} lists each point's neighbours, and {"a": {"x": 0}} its coordinates."""
    if not any(key in value for item in value.values() for key in item) and len(value) > 1:
        return _of_records([{"": key} | next(_rows(item)) for key, item in value.items()], file)
    rows = [[key, other, length] for key, item in value.items() for other, length in item.items()]
    return _of_cells(rows, ["from", "to", "distance"], file)


def _of_lists(rows: list[list[Any]], file: File, beside: dict[str, Any]) -> Table:
    names = _labels(beside)
    header = beside["columns"] if isinstance(beside.get("columns"), list) else None
    if any(isinstance(name, list | dict) for name in names):
        names = []
    if names and all(len(row) == 1 for row in rows):  # A condensed matrix.
        return _of_cells(rows, None, file).changed(labels=[clean_label(str(name)) for name in names])
    if len(names) == len(rows):
        rows = [[name, *row] for name, row in zip(names, rows, strict=True)]
        header = header and ["", *header]
    return _of_cells(rows, header, file)


def _of_cells(rows: list[list[Any]], header: list[Any] | None, file: File) -> Table:
    cells = (["" if cell is None else str(cell) for cell in row] for row in rows)
    names = header and [clean_label(str(name)) for name in header]
    return table_of(batched(cells), file.source).changed(header=names)
