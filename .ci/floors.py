"""Print pip constraints that hold each dependency at the oldest version that pyproject.toml allows."""

import re
import sys
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))["project"]
# Several floors have no build for a later Python.
if sys.version_info[:2] == (3, 11):
    for requirement in project["dependencies"] + project["optional-dependencies"]["parquet"]:
        name, floor = re.fullmatch(r"([\w-]+)>=([\d.]+).*", requirement).groups()
        print(f"{name}=={floor}")
