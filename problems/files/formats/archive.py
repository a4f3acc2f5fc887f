"""A file within a ZIP archive, such as the distance matrix of a QIIME 2 artifact (.qza)."""

import zipfile

from ..opening import File


def recognises(file: File) -> bool:
    return bool(file.members)


def read(file: File) -> File:
    likely = [name for name in file.members if not name.startswith("__MACOSX/")]
    if any(name.endswith("/metadata.yaml") for name in likely):
        likely = [name for name in likely if name.endswith("/data/distance-matrix.tsv")]
        if not likely:
            raise file.source.error("this QIIME 2 artifact is no DistanceMatrix; export one that is")
    name = file.choose("file", file.members, likely)
    with file.guarded(), file.open() as stream:
        inner = file.holding(name, zipfile.ZipFile(stream).read(name))
    # An archive can be made to hold itself. Workbooks and .npz files are archives of their own kind.
    if inner.members and inner.suffix not in (".xlsx", ".npz"):
        raise file.source.error("the archive holds another archive; unpack it")
    return inner
