"""The quick reader of large files gives what the careful one gives, or leaves the file to it."""

import warnings

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import pdist, squareform

from edmbench import EdmbenchError
from edmbench.problems.files.text import parsing, reading

RNG = np.random.default_rng(0)
NAMES = [f"p{k}" for k in range(120)]
SQUARE = pd.DataFrame(squareform(pdist(RNG.uniform(0, 500, (120, 2)))).round(4), NAMES, NAMES)
NUMBERED = SQUARE.set_axis(range(120)).set_axis(range(120), axis=1)
DECIMAL_IDS = [f"20931.{k:05}0" for k in RNG.permutation(120)]
ENDS = np.column_stack(np.triu_indices(30, 1))[RNG.permutation(435)]
LIST = pd.DataFrame({"from": ENDS[:, 0], "to": ENDS[:, 1], "distance": RNG.uniform(1, 9, 435).round(5)})
NAMED = LIST.assign(**{end: "node" + LIST[end].astype(str) for end in ("from", "to")})
PAIRS, WORDS, MATRIX = LIST.to_csv(index=False), NAMED.to_csv(index=False), SQUARE.to_csv()

REGULAR = {
    "matrix": MATRIX,
    "bare matrix": SQUARE.to_csv(header=False, index=False, sep=" "),
    "bare whole matrix": SQUARE.round().astype(int).to_csv(header=False, index=False),
    "numbered matrix": NUMBERED.to_csv(sep="\t"),
    "decimal ids": SQUARE.set_axis(DECIMAL_IDS).set_axis(DECIMAL_IDS, axis=1).to_csv(sep="\t"),
    "R's matrix": SQUARE.to_csv(quoting=2, sep=" ", index_label=False),
    "European matrix": "\ufeffA title\r\n" + SQUARE.to_csv(sep=";", decimal=",", lineterminator="\r\n"),
    "upper triangle": SQUARE.where(~np.tri(120, dtype=bool)).to_csv(),
    "gaps": SQUARE.where(SQUARE < 400).to_csv(na_rep="NA"),
    "features": SQUARE.iloc[:, :110].set_axis([f"pc{k}" for k in range(110)], axis=1).to_csv(),
    "pairs": PAIRS,
    "bare pairs": "\ufeff" + LIST.to_csv(index=False, header=False, sep=" "),
    "pairs with an index": LIST.to_csv(),
    "words": WORDS,
    "padded words": WORDS + "node1 , node77 ,2\n",
    "a late long word": WORDS + f"node1,{'Zürich' * 9},2\n",
    "a late 007": PAIRS + "007,7,2\n",
    "a late word among numbers": PAIRS + "BM1,7,2\n",
    "labels saved as floats": LIST.astype(float).to_csv(index=False),
    "a late gap": PAIRS + "1,77,NA\n2,77,\n3,77,1\n",
    "units": LIST.assign(distance=LIST["distance"].astype(str) + " m").to_csv(index=False),
    "a log": NAMED.assign(time="2031-03-04T10:00:00", sigma=0.1, rssi=-70).to_csv(index=False),
    "a late negative marker": PAIRS + "1,77,-1\n",
    "a late blank label": WORDS + ",node1,2\n",
}
IRREGULAR = {
    "a late comment": WORDS + "#node1,node2,3\n",
    "totals": WORDS + "Total,,5\n",
    "a short row": PAIRS + "1,77\n",
    "a short row between spaces": PAIRS.replace(",", " ") + "1 77\n",
    "a long and a short row": PAIRS + "1,77,3,4\n2,77\n",
    "a late word for a distance": PAIRS + "1,77,far\n",
    "a late unit": PAIRS + "1,77,5 m\n",
    "a blank line": PAIRS + "\n1,77,5\n",
    "a column that begins blank": LIST.assign(sigma=[None] * 400 + [0.5] * 35).to_csv(index=False),
    "lower triangle": SQUARE.where(np.tri(120, dtype=bool)).to_csv(),
    "a cut matrix": MATRIX[:-30],
    "a word in a matrix": MATRIX[:-4] + "x\n",
}


def outcome(read, text):
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            problem = read(text).problem
        except EdmbenchError as error:
            return str(error)
    sigma = None if problem.sigma is None else problem.sigma.tolist()
    messages = [str(warning.message) for warning in caught]
    return problem.labels, problem.pairs.tobytes(), problem.distances.round(9).tobytes(), sigma, messages


@pytest.mark.parametrize("name", REGULAR | IRREGULAR)
def test_both_readers_agree(read, monkeypatch, name):
    text = (REGULAR | IRREGULAR)[name]
    careful = outcome(read, text)
    monkeypatch.setattr(reading, "BULK_BYTES", 0)
    monkeypatch.setattr(parsing, "_BLOCK_CELLS", 600)
    monkeypatch.setattr(parsing, "_BLOCK_BYTES", 40_000)
    if name in REGULAR:
        monkeypatch.delattr(reading, "split_text")
    assert outcome(read, text) == careful
