"""A text file as people save it, and what is said of one that cannot be read."""

import csv
import gzip
import re
import tracemalloc
import warnings

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from edmbench import DataWarning, EdmbenchError
from tests.problems.files.example import LABELS, assert_is_example, matrix_frame, pair_frame

pytestmark = pytest.mark.filterwarnings("error")

CLEAN = {"matrix": matrix_frame().to_csv(), "pairs": pair_frame().to_csv(index=False)}


def european(text):
    return text.replace(",", ";").replace(".", ",")


def requoted(text):
    return "".join(",".join(f'"{cell}"' for cell in row) + "\n" for row in csv.reader(text.splitlines()))


SAVED = {
    "BOM": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.replace(",", "\t").encode("utf-16"),
    "UTF-16 unmarked": lambda text: text.encode("utf-16-be"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "decimal commas": european,
    "decimal commas and tabs": lambda text: european(text).replace(";", "\t"),
    "decimal commas and spaces": lambda text: european(requoted(text)).replace(";", " "),
    "thousands": lambda text: european(text).replace("1305", "1.305").replace("5012", "5\u00a0012"),
    "quoted thousands": lambda text: requoted(text).replace("1305", "1,305"),
    "title": lambda text: "Survey of 2020, final version\n\n" + text,
    "details": lambda text: "Exported,2021-08-05\nRows,4\n,,\n" + text,
    "units": lambda text: text.replace("\n", "\n,,km" + ",km" * 2 * text.startswith(",") + "\n", 1),
    "empty rows": lambda text: text.replace("\n", "\n\n , ,\n"),
    "empty columns": lambda text: ",," + text.replace("\n", ",,\n,,"),
    "padding": lambda text: text.replace(",", " , "),
    "header case": lambda text: text.replace("from,to,distance", "FROM,To,Distance "),
    "comments": lambda text: "# made by hand, 2020\n% twice\n" + text.replace("\n", " # checked\n# 1,2,3\n"),
    "footer": lambda text: text + "\nSource: the 2020 survey\n",
    "separator line": lambda text: "sep=|\n" + text.replace(",", "|"),
}


@pytest.mark.parametrize("layout", CLEAN)
@pytest.mark.parametrize("way", SAVED)
def test_a_file_as_saved_equals_the_clean_one(read, layout, way):
    assert_is_example(read(SAVED[way](CLEAN[layout])))


def test_a_compressed_file(read):
    assert_is_example(read(gzip.compress(CLEAN["pairs"].encode()), "d.csv.gz"))


@pytest.mark.parametrize(
    ("encoding", "labels"),
    [
        ("cp1252", ["Zürich", "Köln", "Málaga", "Tromsø"]),
        ("cp1250", ["Łódź", "Kraków", "Gdańsk", "Poznań"]),
        ("cp1251", ["Москва", "Казань", "Омск", "Тверь"]),
        ("cp932", ["東京", "大阪", "さいたま", "札幌"]),
        ("gbk", ["北京", "上海", "广州", "深圳"]),
    ],
)
def test_a_code_page_is_guessed_aloud_or_named(read, encoding, labels):
    with pytest.warns(DataWarning, match=f"read as {encoding}.*problem.encoding"):
        assert_is_example(read(matrix_frame(labels).to_csv().encode(encoding)), labels)
    assert_is_example(read(encoding=encoding), labels)


@pytest.mark.parametrize("gap", ["", "NA", "-", "n/a", "NaN", "#N/A", "?"])
def test_marks_of_a_missing_distance(read, gap):
    for text in CLEAN.values():
        problem = read(text.replace("1305.25", gap)).problem
        assert (problem.labels, problem.distances.tolist()) == (
            tuple(LABELS),
            [838.5, 5900, 870.125, 12, 5012.75],
        )


def test_labels_that_look_alike(read):
    assert read("007,7,1\n7,07,2\n").problem.labels == ("007", "7", "07")
    assert read("Zu\u0308rich,a,1\nZürich,b,2\n").problem.n == 3
    with pytest.warns(DataWarning, match="'Oslo' and 'OSLO' were read as two points"):
        read("Oslo,a,1\nOSLO,a,2\n")


def test_a_row_of_totals_is_left_out_aloud(read):
    with pytest.warns(DataWarning, match="row 8 .Total. was left out"):
        assert_is_example(read(CLEAN["pairs"] + "Total,,13938.625\n"))


@pytest.mark.parametrize(
    ("text", "options", "distances"),
    [
        ("a\tb\t1,305\nb\tc\t2,100\n", {"decimal": "point"}, [1305, 2100]),
        ("a;b;1.305\nb;c;850\n", {"decimal": "comma"}, [1305, 850]),
        (",1,2\n1,,3\n2,3,\n", {"labels": False}, [1, 2, 3]),
        ("5,9,4\n7,3,12\n8,6,1\n2,11,10\n", {"layout": "pairs"}, [10, 12, 4, 1]),
        ("from,to,d,range\na,b,1,2\n", {"columns": ["from", "to", "skip", "distance"]}, [2]),
    ],
)
def test_an_ambiguous_file_names_the_option_that_settles_it(read, text, options, distances):
    with pytest.raises(EdmbenchError, match=f"problem.{next(iter(options))}"):
        read(text)
    assert read(text, **options).problem.distances.tolist() == distances


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "row 1, column 1: the file is empty"),
        ("# nothing\n\n,,\n", "row 1, column 1: the file is empty"),
        ("from,to,distance\n", "row 1, column 1: the table holds no numbers"),
        ("Title\n\n,a,b,c\na,0,1,2\nb,1,0,-3\nc,2,3,0\n", "row 5, column 4: the distance -3 is negative"),
        ("0 1 2\n# note\n1 0 inf\n2 3 0\n", "row 3, column 3: the distance inf is infinite"),
        ("0,1,2,3\n1,0,4\n2,4,0,6\n3,5,6,0\n", "row 2, column 4: the row has 3 cells where 4"),
        ("0 1 2\n1 0 3 4\n2 3 0\n", "row 2, column 4: the row has 4 cells where 3"),
        ("0,1,2\n1,0,3\n2,3\n", "row 3, column 3: the row has 2 cells"),
        (
            "0\n1 0\n2 0\n3 5 6 0\n7 8 9 1 0\n2 3 4 5 6 0\n3 4 5 6 7 8 0",
            "row 3, column 3: each row of a triangle",
        ),
        ("0,1,2,3,4\n1,0,4,5,6\n2,4,0,6,7\n", "row 3, column 4: the matrix has 3 rows and 5 columns"),
        ("0,3,4\n3,0,5\n", "row 2, column 3: the matrix has 2 rows and 3 columns"),
        (",a,b,c\na,0,1,2\nb,1,0,3\n", "row 3, column 4: the matrix has 2 rows and 3 columns"),
        ("0,1,2\n1,0,x\n2,3,0\n", "row 2, column 3: 'x' is not a number"),
        (",a,b,c\na,0,1,2\na,1,0,3\nc,2,3,0\n", "row 3, column 1: 'a' is in row 2 too"),
        ("1,.5,.2\n.5,1,.3\n.2,.3,1\n", "row 1, column 1: the diagonal holds 1.*entries=similarities"),
        ("from,to,d\na,b,1\nb,c\n", "row 3, column 3: the row has 2 cells"),
        ("from,to,d\na,b,1,5\nb,c,2,5\n", "row 2, column 4: the row has 4 cells"),
        ("from,to,d\na,b,1\n,c,2\n", "row 3, column 1: the point's label is blank"),
        ("from,to,d\na,b,#DIV/0!\nb,c,2\n", "row 2, column 3: '#DIV/0!' is not a number"),
        ("from,to,d\na,b,far\nb,c,2\n", "row 2, column 3: 'far' is not a number"),
        ("a,b,far\nb,c,2\na,c,3\n", "row 1, column 3: 'far' is not a number"),
        ("a,b,1 kg\nb,c,2 kg\n", "row 2, column 3: '2 kg' is not a number"),
        ("a;b;1,5\nb;c;2.5\n", "row 2, column 3: '2.5' is not written with a decimal comma"),
        ("i,j,d\n0,1,1\n1,2.5,2\n0,2,1\n", "row 3, column 2: 2.5 is no point number"),
        (
            "i,j,d,lower,upper\n0,1,1,0,2\n1,2,2,3,1\n",
            "row 3, column 4: the lower bound 3 is above the upper",
        ),
        ("i,j,d,weight\n0,1,1,-2\n", "row 2, column 4: the weight is -2"),
        ('i,j,d,note\n0,1,1,"5 inch\n1,2,2,\n0,2,1,\n', "row 2, column 4: a quotation mark is never closed"),
        ("name,x,y\na,1,inf\nb,2,3\nc,4,5\n", "row 2, column 3: the value is infinite"),
        ("name,x,y\na,1,2\nb,,\nc,4,5\n", "row 3, column 2: the row has no value"),
    ],
)
def test_a_fault_is_one_line_with_file_row_and_column(read, text, message):
    with pytest.raises(EdmbenchError, match=f"^d.csv, {message}[^\n]*$"):
        read(text)


@settings(max_examples=150, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.sampled_from(list(CLEAN.values())),
    st.integers(0, 110),
    st.integers(0, 60),
    st.text(',;\t "#\n-.0x', max_size=3),
)
def test_damage_anywhere_never_gives_a_traceback(read, text, start, length, inserted):
    with warnings.catch_warnings(action="ignore", category=DataWarning):
        try:
            outcome = read(text[:start] + inserted + text[start + length :]).info["reading"][0]
        except EdmbenchError as error:
            outcome = str(error)
    assert re.fullmatch(r"d\.csv[:,] .+", outcome)


def test_a_path_that_is_no_readable_text(read):
    with pytest.raises(EdmbenchError, match=r"absent\.csv: no such file"):
        read(name="absent.csv")
    with pytest.raises(EdmbenchError, match="not text"):
        read(np.random.default_rng(0).bytes(3000))
    with pytest.raises(EdmbenchError, match="unknown encoding"):
        read("a,b,1", encoding="klingon")


def test_a_long_list_takes_memory_in_proportion_to_its_pairs(read):
    count = 30_000
    text = "".join(f"{i},{i + 1},{i / 7}\n" for i in range(1, count))
    tracemalloc.start()
    try:
        problem = read(text).problem
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert (problem.n, problem.distances[-1]) == (count, (count - 1) / 7)
    assert peak < 600 * count
