"""Parquet, through pandas and pyarrow."""

from ..opening import File, require_bytes
from ..packing import packed_frame
from ..table import Table


def recognises(file: File) -> bool:
    return file.start.startswith(b"PAR1") or file.suffix == ".parquet"


def read(file: File) -> Table:
    try:
        import pyarrow.parquet
    except ImportError:
        raise file.source.error(
            "Parquet needs pyarrow; run `pip install 'edmbench[parquet]'`, or save the table as CSV"
        ) from None

    file.source.form.append("Parquet")
    with file.guarded(), file.open() as stream:
        stored = pyarrow.parquet.ParquetFile(stream)
        require_bytes(8 * stored.metadata.num_rows * stored.metadata.num_columns, file.source)
        frame = stored.read().to_pandas()
        if frame.empty:
            raise file.source.error("the table is empty; save it again")
        # An index that only counts the rows is no column.
        if any(frame.index.names) or not frame.index.equals(frame.reset_index(drop=True).index):
            names = [name or "" for name in frame.index.names]
            frame = frame.reset_index(names=names, allow_duplicates=True)
        return packed_frame(frame, file.source)
