"""A file's name, to which every message is tied, and the account of how it was read."""

import dataclasses

from edmbench import EdmbenchError
from edmbench.errors import warn


@dataclasses.dataclass(frozen=True)
class Source:
    """A file, and the account of how it is being read."""

    name: str
    #: How it was saved, and what it holds.
    form: list[str] = dataclasses.field(default_factory=list)
    notes: list[str] = dataclasses.field(default_factory=list)

    def account(self) -> list[str]:
        return [f"{self.name}: {line}" for line in [", ".join(self.form), *self.notes] if line]

    def error(self, message: str, row: int | None = None, column: int | None = None) -> EdmbenchError:
        place = (f", row {row}" if row else "") + (f", column {column}" if column else "")
        return EdmbenchError(f"{self.name}{place}: {message}")

    def warn(self, message: str) -> None:
        warn(f"{self.name}: {message}")
