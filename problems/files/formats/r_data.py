"""R's .rds and .RData, through rdata."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.spatial.distance import squareform

from ..entries import Entries
from ..opening import File
from ..table import Table
from ..variables import from_variables


def recognises(file: File) -> bool:
    return file.suffix in (".rda", ".rdata", ".rds")


def read(file: File) -> Table | Entries:
    import pandas as pd
    import rdata

    def dist(values: Any, attributes: Mapping[str, Any]) -> Any:
        square = squareform(np.ma.filled(np.ma.asarray(values, dtype=float), np.nan), checks=False)
        labels = attributes.get("Labels", np.arange(1, len(square) + 1))
        return pd.DataFrame(square, labels, labels)

    with file.guarded():
        classes = {**rdata.conversion.DEFAULT_CLASS_MAP, "dist": dist}
        parsed = rdata.parser.parse_data(file.read())
        content = rdata.conversion.convert(parsed, classes, default_encoding="utf-8")
    return from_variables(content if isinstance(content, Mapping) else {"": content}, file)
