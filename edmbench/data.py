"""Public data sets: looked up in EDMBENCH_DATA, then in the cache, then downloaded and verified."""

import csv
import dataclasses
import functools
import hashlib
import importlib.resources
import os
import time
import urllib.parse
from collections.abc import Callable
from pathlib import Path
from typing import Any

import platformdirs

from .errors import EdmbenchError, NoData

#: Seconds to wait for a connection, and then for each piece of the answer.
TIMEOUT = (4.0, 20.0)
#: Seconds to wait before each further try. A dropped connection or a busy server is often gone by then.
PAUSES = (0.5, 2.0)
#: The answers by which a server asks for another try.
_TRY_LATER = (408, 429, 500, 502, 503, 504)

# A host that answered none of the tries for one file is not waited for again.
_unreachable_hosts: set[str] = set()


@dataclasses.dataclass(frozen=True)
class Source:
    """A data file, by its path within the data folder. Without a URL, only the user can supply it."""

    file: str
    url: str = ""
    sha256: str = ""
    licence: str = ""


@functools.cache
def catalogue() -> dict[str, Source]:
    table = importlib.resources.files("edmbench.problems") / "sources.csv"
    return {row["file"]: Source(**row) for row in csv.DictReader(table.read_text("utf-8").splitlines())}


def cache_folder() -> Path:
    return Path(os.environ.get("EDMBENCH_CACHE") or platformdirs.user_cache_dir("edmbench")).expanduser()


def checksum(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def supplied(file: str) -> Path | None:
    """The user's own copy of a file, taken as it is. The case of its name does not matter."""
    if not (folder := os.environ.get("EDMBENCH_DATA")):
        return None
    wanted = Path(folder).expanduser() / file
    beside = sorted(wanted.parent.iterdir()) if wanted.parent.is_dir() else []
    return next(
        (path for path in beside if path.name.lower() == wanted.name.lower() and path.is_file()), None
    )


def present(source: Source) -> Path | None:
    """The file, if it is supplied or lies intact in the cache."""
    if path := supplied(source.file):
        return path
    path = cache_folder() / source.file
    return path if path.is_file() and (not source.sha256 or checksum(path) == source.sha256) else None


def locate(source: Source | str, verify: Callable[[Path], Any] | None = None) -> Path:
    """The path of a data file, downloaded if need be. `verify` raises EdmbenchError on a bad download."""
    if isinstance(source, str):
        source = catalogue().get(source, Source(source))
    if path := present(source):
        return path
    try:
        return _download(source, verify)
    except EdmbenchError as failure:
        origin = f"save {source.url}" if source.url else "put your copy"
        raise NoData(
            f"no copy of {source.file} ({failure}); {origin} as $EDMBENCH_DATA/{source.file}"
        ) from failure


def _download(source: Source, verify: Callable[[Path], Any] | None) -> Path:
    host = urllib.parse.urlsplit(source.url).netloc
    if not source.url:
        raise EdmbenchError("it has no public address")
    if os.environ.get("EDMBENCH_OFFLINE", "").lower() not in ("", "0", "false", "no"):
        raise EdmbenchError("EDMBENCH_OFFLINE forbids downloads")
    if host in _unreachable_hosts:
        raise EdmbenchError(f"{host} cannot be reached")
    silent = True
    for pause in (0.0, *PAUSES):
        time.sleep(pause)
        try:
            return _fetch(source, verify)
        except _Passing as failure:
            cause, silent = str(failure), silent and failure.silent
    if silent:
        _unreachable_hosts.add(host)
    raise EdmbenchError(f"{host} cannot be reached" if silent else f"{cause}, in {1 + len(PAUSES)} tries")


class _Passing(Exception):
    """A failure that another try may not meet. `silent` if nothing was heard from the host."""

    def __init__(self, cause: str, *, silent: bool = False) -> None:
        super().__init__(cause)
        self.silent = silent


def _fetch(source: Source, verify: Callable[[Path], Any] | None) -> Path:
    import pooch
    import requests
    from urllib3.exceptions import MaxRetryError

    def download(url: str, partial: str, owner: Any) -> None:
        # pooch moves the file into the cache only after this returns and its checksum agrees.
        pooch.HTTPDownloader(timeout=TIMEOUT)(url, partial, owner)
        if verify is not None:
            verify(Path(partial))

    target = cache_folder() / source.file
    pooch.get_logger().setLevel("WARNING")
    try:
        pooch.retrieve(source.url, source.sha256 or None, target.name, target.parent, downloader=download)
    except requests.HTTPError as error:
        status = getattr(error.response, "status_code", "")
        raise (_Passing if status in _TRY_LATER else EdmbenchError)(f"the server answered {status}") from None
    except requests.RequestException as error:
        # requests wraps a failure to connect in MaxRetryError, and a connection that broke later not.
        if isinstance(error, requests.Timeout) or any(isinstance(arg, MaxRetryError) for arg in error.args):
            raise _Passing("the server did not answer", silent=True) from None
        raise _Passing("the download was cut short") from None
    except OSError as error:
        raise EdmbenchError(
            f"cannot write {target}: {error.strerror}; set EDMBENCH_CACHE to another folder"
        ) from None
    except ValueError:
        raise EdmbenchError("the download is corrupt") from None
    return target
