"""A file on disk, unpacked if it is compressed, and refused at once if it is too large."""

import contextlib
import dataclasses
import importlib
import io
import re
import warnings
import zipfile
from collections.abc import Collection, Iterator
from functools import cached_property
from pathlib import Path
from typing import BinaryIO

from edmbench import EdmbenchError
from edmbench.errors import unknown_name

from .options import FileOptions
from .source import Source
from .text.decoding import decode, roughly_decoded

#: Of a file, and of what it unpacks to: a matrix of 14,000 points as text, or some 150 million pairs.
MAX_BYTES = 4 * 2**30
#: A format is recognised from this much of the file.
_START_BYTES = 2**18
_WITH_PARTS = re.compile(r"(.*\.(?:xlsx|xlsm|npz|mat|rda|rdata|rds|json|zip)):(.+)", re.IGNORECASE)
_COMPRESSED = {rb"\x1f\x8b": "gzip", rb"BZh\d1AY": "bz2", rb"\xfd7zXZ": "lzma"}


def locate(address: str) -> tuple[Path, str | None]:
    """The file, and the sheet or variable that follows a colon."""
    parts = _WITH_PARTS.fullmatch(address)
    return Path(parts[1] if parts else address).expanduser(), parts[2] if parts else None


@dataclasses.dataclass(frozen=True)
class File:
    source: Source
    options: FileOptions
    path: Path
    size: int
    #: The sheet or variable that the user named.
    part: str | None = None
    #: The bytes, if they are not those at `path`.
    held: bytes | None = None

    @classmethod
    def at(cls, address: str, options: FileOptions) -> "File":
        source, (path, part) = Source(address), locate(address)
        try:
            with path.open("rb") as stream:
                held = None if path.is_file() else _limited(stream, source)  # A pipe can be read only once.
            size = path.stat().st_size if held is None else len(held)
        except OSError as error:
            raise source.error(f"{str(error.strerror).lower()}; give the path of a file") from None
        return cls(source, options, path, size, part, held)._unpacked()

    def holding(self, name: str, data: bytes) -> "File":
        """A file within this one."""
        return File(self.source, self.options, Path(name), len(data), None, data)._unpacked()

    def _unpacked(self) -> "File":
        require_bytes(self.size, self.source)
        file = self
        for signature, module in _COMPRESSED.items():
            if re.match(signature, self.start):
                with self.guarded(), self.open() as packed:
                    data = _limited(importlib.import_module(module).open(packed), self.source)
                path = self.path.with_suffix("") if self.suffix in (".gz", ".bz2", ".xz") else self.path
                file = dataclasses.replace(self, path=path, size=len(data), held=data)
        if not file.size:
            raise self.source.error("the file is empty; save it again", 1, 1)
        return file

    @property
    def suffix(self) -> str:
        return self.path.suffix.lower()

    def open(self) -> BinaryIO:
        return self.path.open("rb") if self.held is None else io.BytesIO(self.held)

    def read(self, count: int = -1) -> bytes:
        with self.open() as stream:
            return stream.read(count)

    def text(self) -> str:
        return decode(self.read(), self.options.encoding, self.source)

    @cached_property
    def start(self) -> bytes:
        return self.read(_START_BYTES)

    @cached_property
    def opening(self) -> str:
        """The start as text, from its first mark on."""
        return roughly_decoded(self.start).lstrip()

    @cached_property
    def members(self) -> list[str]:
        """The files within a ZIP archive, which workbooks and .npz files are too."""
        if not self.start.startswith(b"PK\x03\x04"):
            return []
        with self.guarded(), self.open() as stream:
            members = zipfile.ZipFile(stream).infolist()
        require_bytes(sum(member.file_size for member in members), self.source)
        return [member.filename for member in members if not member.is_dir()]

    @contextlib.contextmanager
    def guarded(self) -> Iterator[None]:
        """Each library has its own errors for a damaged file, and warns of parts that we do not use."""
        try:
            with warnings.catch_warnings(action="ignore"):
                yield
        except EdmbenchError:
            raise
        except Exception as error:
            cause = " ".join(str(error).split())[:100] or type(error).__name__
            message = f"the file is damaged or of another format ({cause}); save it again"
            raise self.source.error(message) from None

    def choose(self, kind: str, parts: Collection[str], likely: list[str]) -> str:
        """The sheet or variable that the user named, or else the only likely one."""
        source = self.source
        if self.part is not None and self.part not in parts:
            raise source.error(str(unknown_name(kind, self.part, parts)))
        if self.part is None and not likely:
            raise source.error(f"no {kind} holds a table of numbers; save it again", 1, 1)
        if self.part is None and len(likely) > 1:
            named = ", ".join(likely[:10])
            raise source.error(
                f"the {kind}s {named} all hold numbers; name one, as in {source.name}:{likely[0]}"
            )
        if name := self.part or likely[0]:
            source.form.append(f"{kind} {name}")
        return name


def require_bytes(size: int, source: Source) -> None:
    if size > MAX_BYTES:
        raise source.error(
            f"its content is above the limit of {MAX_BYTES / 2**30:g} GiB; "
            "keep each point's nearest pairs, or give the arrays to edmbench.Problem in Python"
        )


def _limited(stream: BinaryIO, source: Source) -> bytes:
    content = io.BytesIO()
    while block := stream.read(2**24):
        require_bytes(content.tell() + len(block), source)
        content.write(block)
    return content.getvalue()
