"""An experiment as its YAML file states it: cases × solvers, and how to judge and draw the results."""

import dataclasses
from collections.abc import Mapping
from typing import Any, Literal, TypeVar

from ..errors import EdmbenchError
from ..options import build_options, option

T = TypeVar("T")

#: The name of the column that shows the Cramér–Rao bound.
BOUND = "bound"


@dataclasses.dataclass(frozen=True, kw_only=True)
class Column:
    name: str
    solver: str
    options: dict[str, Any] = dataclasses.field(default_factory=dict)
    refine: bool | Literal["descent"] | None = None
    metrics: tuple[str, ...] | None = None
    apart: bool = False
    reimplemented: bool = False
    instances: int | None = option(None, at_least=1)
    time_limit: float | None = option(None, above=0)
    #: What the table calls the solver, and any of its metrics that have a heading of their own.
    heading: str | None = None
    headings: dict[str, Any] = dataclasses.field(default_factory=dict)

    @property
    def title(self) -> str:
        return self.heading or self.name


@dataclasses.dataclass(frozen=True, kw_only=True)
class Case:
    label: str
    problem: str
    options: dict[str, Any] = dataclasses.field(default_factory=dict)
    solver_options: dict[str, Any] = dataclasses.field(default_factory=dict)
    #: The values that the grid gave this case, and any others that figures group it by.
    tags: dict[str, Any] = dataclasses.field(default_factory=dict)
    without: tuple[str, ...] = ()
    instances: int | None = option(None, at_least=1)
    #: By column, a cap that replaces the column's own on this case.
    solver_instances: dict[str, Any] = dataclasses.field(default_factory=dict)

    @property
    def values(self) -> dict[str, Any]:
        return self.options | self.tags


@dataclasses.dataclass(frozen=True, kw_only=True)
class Rule:
    """An exception to the usual verdict, for the cells that it names."""

    case: str | tuple[str, ...] = ()
    solver: str | tuple[str, ...] = ()
    metric: str | tuple[str, ...] = ()
    not_judged: str | None = None
    tolerance: float | Literal["printed"] | None = None
    #: A value above this records a failure, and two failures match whatever their size.
    fails_above: float | None = None
    #: Why a miss is neither better nor worse.
    differs: str | None = None
    note: str | None = None

    def covers(self, case: str, solver: str, metric: str) -> bool:
        words, solvers, metrics = map(as_tuple, (self.case, self.solver, self.metric))
        return (
            (not words or any(word in case for word in words))
            and (not solvers or solver in solvers)
            and (not metrics or metric in metrics)
        )


@dataclasses.dataclass(frozen=True, kw_only=True)
class Layout:
    """The key `table`."""

    #: The leading columns: each heading, and the text to fill in from a case's options and tags.
    #: Of a list of texts, a case takes the first that it can fill in.
    rows: dict[str, Any] = dataclasses.field(default_factory=lambda: {"case": "{label}"})
    #: Stands above the leading columns.
    heading: str = ""
    #: Print the first of them only when it changes.
    grouped: bool = False
    #: A text like those of `rows`. Cases that differ in it alone share a row, side by side.
    columns: str = ""
    metrics: Literal["across", "down"] = "across"
    headings: dict[str, Any] = dataclasses.field(default_factory=dict)
    formats: dict[str, Any] = dataclasses.field(default_factory=dict)
    #: Millimetres of text across the page. The default fits Springer's journals and LaTeX's `article`.
    width: float = option(119.0, at_least=60)


#: The keys of a claim, of which it has exactly one.
RELATIONS = ("lowest", "highest", "below", "above", "near", "grows", "falls")


@dataclasses.dataclass(frozen=True, kw_only=True)
class Claim:
    """A statement in words, and the test of it. Parsing turns `cases` into labels and `true` into columns."""

    says: str
    solver: str | tuple[str, ...]
    metric: str
    cases: str | tuple[str, ...] = ()
    without: str | tuple[str, ...] = ()
    lowest: Literal[True] | tuple[str, ...] | None = None
    highest: Literal[True] | tuple[str, ...] | None = None
    below: float | str | None = None
    above: float | str | None = None
    near: float | str | None = None
    grows: str | None = None
    falls: str | None = None
    by: str | None = None
    factor: float | None = option(None, above=0)
    share: Literal["all", "most"] | float = "all"

    @property
    def relation(self) -> tuple[str, Any]:
        return next((key, getattr(self, key)) for key in RELATIONS if getattr(self, key) is not None)


@dataclasses.dataclass(frozen=True, kw_only=True)
class Experiment:
    name: str
    title: str = ""
    columns: tuple[Column, ...]
    cases: tuple[Case, ...]
    smoke: tuple[Case, ...] = ()
    instances: int = option(20, at_least=1)
    metrics: tuple[str, ...] = ("rmsd", "rrmsd", "time")
    describe: tuple[str, ...] = ()
    bound: bool = False
    fit_scale: bool = False
    time_limit: float | None = option(None, above=0)
    notes: tuple[str, ...] = ()
    verdicts: tuple[Rule, ...] = ()
    figures: tuple[dict[str, Any], ...] = ()
    table: Layout = dataclasses.field(default_factory=Layout)
    claims: tuple[Claim, ...] = ()

    def metrics_of(self, column: Column) -> tuple[str, ...]:
        return self.metrics if column.metrics is None else column.metrics

    @classmethod
    def from_stored(cls, fields: Mapping[str, Any]) -> "Experiment":
        """The inverse of `dataclasses.asdict`."""
        parts: dict[str, type[Any]] = {
            "columns": Column, "cases": Case, "smoke": Case, "verdicts": Rule, "claims": Claim
        }  # fmt: skip
        built = {
            key: [build(kind, item, "a plan") for item in fields.get(key, ())] for key, kind in parts.items()
        }
        layout = build(Layout, fields.get("table", {}), "a plan")
        return build(cls, {**fields, **built, "table": layout}, "a plan")


def as_tuple(value: T | tuple[T, ...]) -> tuple[T, ...]:
    return value if isinstance(value, tuple) else (value,)


def build(kind: type[T], fields: Any, owner: str) -> T:
    if not isinstance(fields, Mapping):
        raise EdmbenchError(f"{owner} must be a mapping of keys to values, not {fields!r}")
    return build_options(kind, fields, owner)
