"""The formats that announce themselves, in the variants that their programs write."""

import gzip
import json
import sys
import zipfile

import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

from edmbench import DataWarning, EdmbenchError
from tests.problems.files.example import (
    CONDENSED,
    LABELS,
    MATRIX,
    PAIRS,
    assert_is_example,
    matrix_frame,
    pair_frame,
)

pytestmark = pytest.mark.filterwarnings("error")

#: The columns that row i lists.
PARTS = {
    "both": lambda i: range(4),
    "lower": range,
    "lower diagonal": lambda i: range(i + 1),
    "upper": lambda i: range(i + 1, 4),
    "upper diagonal": lambda i: range(i, 4),
}


def rows(part, names=("",) * 4, gap=" ", wrap=4):
    def row(i):
        return "".join(
            ("\n " if k and not k % wrap else gap) + f"{MATRIX[i, j]:.4f}"
            for k, j in enumerate(PARTS[part](i))
        )

    return "".join(f"{name}{row(i)}\n" for i, name in enumerate(names))


@pytest.mark.parametrize("part", PARTS)
@pytest.mark.parametrize(
    ("labels", "width", "gap"),
    [
        ("abcd", 10, " "),
        (["E. coli", "B. subtili", "Mus", "H. sap 2"], 10, " "),
        (["101", "7", "33", "2"], 10, " "),
        (["1", "2", "3", "4"], 0, "\t"),
        (["1.10", "1.1", "2.5", "3"], 0, "\t"),
        (["a_name_that_is_far_too_long", "b", "c|x", "dir/d.fna"], 0, " "),
        (["Homo sapiens 1", "Pan", "Gorilla gorilla", "Pongo 2"], 0, "\t"),
    ],
)
def test_phylip(read, part, labels, width, gap):
    for wrap, count in ((4, "    4\n"), (2, "\t4\r\n")):
        assert_is_example(read(count + rows(part, [name.ljust(width) for name in labels], gap, wrap)), labels)


def test_phylip_with_names_that_touch_their_numbers(read):
    labels = ["Salmonella", "Shigella_2", "Yersinia", "Vibrio"]
    lines = zip(labels, rows("both").splitlines(), strict=True)
    assert_is_example(read("4\n" + "".join(f"{name:10}{row.strip()}\n" for name, row in lines)), labels)


def test_phylip_of_bootstrap_replicates_and_with_a_row_cut_short(read):
    text = "4\n" + rows("both", "abcd")
    with pytest.warns(DataWarning, match="several matrices"):
        assert_is_example(read(text * 2), "abcd")
    with pytest.raises(EdmbenchError, match="row 5, column 5"):
        read(text[:-8])
    with pytest.warns(DataWarning, match="announces 5 taxa, but 4 rows"):
        read("5\n" + rows("lower", "abcd"))


QUOTED = ["Oslo", "NA", "007", "'New York'"]
TAXA = "#nexus\n[a [nested] remark]\nBEGIN Taxa;\nDIMENSIONS ntax=4;\n"
TAXA += "TAXLABELS\n[1] Oslo NA '007' 'New York'\n;\nEND;\n"


@pytest.mark.parametrize(
    ("form", "matrix"),
    [
        ("", rows("lower diagonal", QUOTED)),
        ("FORMAT labels=left diagonal triangle=both;", rows("both", [f"[9] {name}" for name in QUOTED])),
        ("FORMAT labels=no diagonal triangle=both;", rows("both")),
        ("format triangle = upper nodiagonal;", rows("upper", QUOTED, wrap=2)),
        ("Format Triangle=Lower NoLabels NoDiagonal;", rows("lower")),
        ("FORMAT TRIANGLE=UPPER DIAGONAL LABELS MISSING=?;", rows("upper diagonal", QUOTED, "\t")),
        (
            "FORMAT INTERLEAVE;",
            "Oslo 0\nNA 1305.25 0\n007 838.5 870.125\n'New York' 5900 12\n\n007 0\n'New York' 5012.75 0\n",
        ),
    ],
)
def test_nexus(read, form, matrix):
    trees = "BEGIN TREES;\nTREE t = ((Oslo:1,NA:2):1,007:3);\nEND;\n"
    assert_is_example(
        read(f"{TAXA}BEGIN Distances;\nDIMENSIONS ntax=4;\n{form}\nMATRIX\n{matrix};\nEND;\n{trees}")
    )


@pytest.mark.parametrize(
    ("form", "matrix"),
    [
        ("LowerLeft NTaxa=4", "[ 1 2 3 4 ]\n" + rows("lower", ["[1] ", "[2] ", "[3] ", "[4] "])),
        ("upperright", rows("upper")),
        ("LowerLeft", "[1] [9][9][9]\n[2] 1305.25 [9][9]\n[3] 838.5 870.125 [9]\n[4] 5900 12 5012.75\n"),
        ("LowerLeft", rows("lower").replace(".", ",")),
    ],
)
def test_mega(read, form, matrix):
    head = f"#MEGA\n!Title: a [test;\n!Format DataType=Distance DataFormat={form};\n"
    notes = "!Description\n  No. of Taxa : 4\n  d : Estimate [#1]\n;\n\n"
    assert_is_example(read(f"{head}{notes}[1] #a\n[2] #b_{{apes}}\n[3] #c\n[4] #d\n\n{matrix}"), "abcd")


@pytest.mark.parametrize(
    ("order", "part"),
    [
        ("FULL_MATRIX", "both"),
        ("UPPER_ROW", "upper"),
        ("LOWER_ROW", "lower"),
        ("UPPER_DIAG_ROW", "upper diagonal"),
        ("LOWER_DIAG_ROW", "lower diagonal"),
        ("UPPER_COL", "lower"),
        ("LOWER_DIAG_COL", "upper diagonal"),
    ],
)
def test_tsplib(read, order, part):
    head = (
        f"NAME : t4\nTYPE : TSP\nDIMENSION : 4\nEDGE_WEIGHT_TYPE : EXPLICIT\nEDGE_WEIGHT_FORMAT : {order} \n"
    )
    body = "DISPLAY_DATA_TYPE: TWOD_DISPLAY\nEDGE_WEIGHT_SECTION\n" + " ".join(rows(part).split())
    for end in ("", "\nDISPLAY_DATA_SECTION\n1 0 0\n2 1 1\n3 2 2\n4 3 3\nEOF\n"):
        assert_is_example(read(head + body + end), "1234")


@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
@pytest.mark.parametrize("storage", [np.array, scipy.sparse.coo_array])
def test_matrix_market(read, tmp_path, storage, symmetry):
    scipy.io.mmwrite("d.mtx", storage(MATRIX), comment="4 towns", symmetry=symmetry)
    assert_is_example(read(gzip.compress((tmp_path / "d.mtx").read_bytes()), "d.mtx.gz"), "1234")


def test_mash_and_identities(read):
    frame = pair_frame(genomes := ["a.fna", "b.fna", "c.fna", "d.fna"])
    assert_is_example(
        read(frame.assign(p=1e-30, h="12/1000").to_csv(sep="\t", header=False, index=False)), genomes
    )
    assert_is_example(read(matrix_frame(genomes).to_csv(sep="\t", index_label="#query")), genomes)
    resaved = frame.assign(p=0, h="12/1000").to_csv(header=False, index=False, quoting=1)
    assert_is_example(read("Run 2\n" + resaved), genomes)
    with pytest.warns(DataWarning, match="problem.missing=1"):
        read("a\tb\t0.1\t0\t9/1000\na\tc\t1\t1\t0/1000\n")
    fastani = "a.fna\tb.fna\t97.5\t10\t12\na.fna\tc.fna\t90\t8\t12\n"
    skani = "Ref_file\tQuery_file\tANI\tAlign_fraction_ref\tAlign_fraction_query\tRef_name\tQuery_name\n"
    for text in (fastani, skani + fastani.replace("\n", "\tx\ty\n")):
        assert read(text).problem.distances.tolist() == [2.5, 10]


@pytest.mark.parametrize("residues", ["", " 1 2"])
def test_mdjeep_has_distances_and_bounds(read, residues):
    lines = ["2 1{} 1.5 1.5 CA N ALA ALA", "3 1{} 2 4.5 1HB N GLY ALA", "3 2{} 1 1 C CA GLY ALA"]
    text = "".join(f"  {line.format(residues)}\n" for line in lines)
    problem = read(text, dim=3).problem
    assert (problem.labels, problem.distances.tolist(), problem.lower) == (("1", "2", "3"), [1.5, 1], None)
    assert (problem.bounds_only.lower, problem.bounds_only.upper) == (2, 4.5)


RECORDS = pair_frame().to_dict("records")
LINKS = [{"source": row["from"], "target": row["to"], "distance": row["distance"]} for row in RECORDS]
JSON = {
    **{
        f"pairs by {way}": pair_frame().to_json(orient=way)
        for way in ("records", "columns", "index", "split", "table", "values")
    },
    **{f"matrix by {way}": matrix_frame().to_json(orient=way) for way in ("columns", "index", "split")},
    "lines": pair_frame().assign(rssi=-70).to_json(orient="records", lines=True),
    "lists": json.dumps(pair_frame().to_dict("list")),
    "graph": json.dumps(
        {"directed": False, "graph": {}, "nodes": [{"id": x} for x in LABELS], "links": LINKS}
    ),
    "wrapped": json.dumps({"site": "hall", "measurements": RECORDS}, indent=2),
    "labels and matrix": json.dumps({"labels": LABELS, "matrix": MATRIX.tolist()}),
    "ids and data": json.dumps({"ids": LABELS, "dm": MATRIX.tolist()}),
    "condensed": json.dumps({"labels": LABELS, "distances": CONDENSED}),
    "numbered pairs": json.dumps({"labels": LABELS, "pairs": PAIRS.tolist(), "distances": CONDENSED}),
    "numbered links": json.dumps(
        {
            "nodes": [{"name": label} for label in LABELS],
            "links": [{"source": i, "target": j, "value": MATRIX[i, j]} for i, j in PAIRS.tolist()],
        }
    ),
    "neighbours": json.dumps(
        {
            a: {b: {"distance": MATRIX[i, j]} for j, b in enumerate(LABELS) if j > i}
            for i, a in enumerate(LABELS)
        }
    ),
}


@pytest.mark.parametrize("way", JSON)
def test_json(read, way):
    assert_is_example(read(JSON[way], "d.json"))


def test_json_of_numbers_alone(read):
    for value in (MATRIX.tolist(), CONDENSED, {"D": MATRIX.tolist()}):
        assert_is_example(read(json.dumps(value), "d.json"), range(4))


def test_parquet(read, monkeypatch):
    numbered = [2**60 + k for k in range(4)]
    for frame, labels in (
        (matrix_frame(), LABELS),
        (pair_frame().astype({"from": "category"}), LABELS),
        (pair_frame(numbered).set_axis([9, 3, 5, 1, 0, 2]), numbered),
        (pair_frame().set_index(["from", "to"]), LABELS),
        (pair_frame().assign(time=pd.Timestamp("2031-03-04"), ok=True), LABELS),
        (pd.DataFrame(MATRIX), range(4)),
    ):
        frame.to_parquet("d.parquet")
        assert_is_example(read(name="d.parquet"), labels)
    monkeypatch.setitem(sys.modules, "pyarrow.parquet", None)
    with pytest.raises(EdmbenchError, match=r"pip install 'edmbench\[parquet\]'"):
        read(name="d.parquet")


def test_printed_tables(read):
    with pd.option_context("display.width", 30, "display.max_columns", 9):
        assert_is_example(read(repr(matrix_frame())))
    assert_is_example(read(repr(MATRIX)), range(4))
    assert read("     [,1] [,2]\n[1,]    0    3\n[2,]    3    0\n").problem.distances == 3


def test_a_zip_archive(read):
    with zipfile.ZipFile("d.zip", "w") as archive:
        archive.writestr("data/d.csv", pair_frame().to_csv())
    assert_is_example(read(name="d.zip"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("#NEXUS\nBEGIN DATA;\nMATRIX a ACGT;\nEND;", "no DISTANCES block"),
        (f"{TAXA}BEGIN DISTANCES; MATRIX Oslo 0 NA 1 0; END;", "holds .* entries"),
        ("#mega\n!Format DataType=DNA;\n#a ACGT\n", "holds sequences"),
        (">a\nACGTACGTACGT\n", "holds sequences"),
        (
            "DIMENSION: 999999999\nEDGE_WEIGHT_TYPE: EXPLICIT\n"
            "EDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n1",
            "holds 1 entries",
        ),
        ("DIMENSION: 3\nEDGE_WEIGHT_TYPE: GEO\n", "give an EXPLICIT matrix"),
        (
            "%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 2\n",
            "pattern matrix holds no distances",
        ),
        ("%%MatrixMarket matrix coordinate real general\n999999999 999999999 1\n1 2 3\n", "above the limit"),
        ("%%MatrixMarket matrix array real general\n99999 99999\n1\n", "more than it holds"),
        ('{"from":"a","to":"b","distance":1}\n{"from":"a","to', "row 2, column 13: this is not valid JSON"),
        (matrix_frame().to_html(), "HTML are not read"),
    ],
)
def test_what_holds_no_distances_is_named(read, text, message):
    with pytest.raises(EdmbenchError, match=f"^d.csv[^\n]*{message}[^\n]*$"):
        read(text)
