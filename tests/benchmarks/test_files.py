"""Reading a large clean file, up to the finished problem, beside pandas.read_csv on the same file."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import pdist, squareform

import edmbench

#: At most these multiples of pandas' time and memory.
TIME, MEMORY = 2.5, 2.0


def matrix(path, rng, labelled):
    names = [f"sample{k}" for k in range(1500)] if labelled else None
    frame = pd.DataFrame(squareform(pdist(rng.uniform(0, 100, (1500, 3)))), names, names)
    frame.to_csv(path, header=labelled, index=labelled, float_format=None if labelled else "%.6f")
    return {"index_col": 0} if labelled else {"header": None}


def pairs(path, rng, labelled):
    """Each of 100,000 points has ten pairs of its own, and the rows are in no order."""
    n = 100_000
    first = np.repeat(np.arange(n), 10)
    second = (first + np.tile(np.arange(10), n) * 50 + rng.integers(1, 50, 10 * n)) % n
    names = np.array([f"node{k}" for k in range(n)], dtype=object) if labelled else np.arange(n)
    columns = {"from": names[first], "to": names[second], "distance": rng.uniform(1, 100, 10 * n).round(6)}
    pd.DataFrame(columns).iloc[rng.permutation(10 * n)].to_csv(path, index=False)
    return {}


def peak(function):
    """Text stays out of Arrow, whose memory tracemalloc does not see."""
    tracemalloc.start()
    try:
        with pd.option_context("mode.string_storage", "python"):
            function()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("labelled", [False, True], ids=["numbered", "labelled"])
@pytest.mark.parametrize(("write", "count"), [(matrix, 1500 * 1499 // 2), (pairs, 10**6)])
def test_reading(race, report, tmp_path, write, count, labelled):
    path = tmp_path / "distances.csv"
    keywords = write(path, np.random.default_rng(0), labelled)
    label = f"reading {'labelled' if labelled else 'numbered'} {write.__name__}"

    def ours():
        return edmbench.generate("file", path=path).problem

    def theirs():
        return pd.read_csv(path, **keywords)

    problem, frame = race(label, ours, theirs, target=1 / TIME, peer_rounds=3)
    assert len(problem.pairs) == count
    total = frame.to_numpy().sum() / 2 if write is matrix else frame["distance"].sum()
    assert problem.distances.sum() == pytest.approx(total)
    own, peer = peak(ours), peak(theirs)
    verdict = "met" if own <= MEMORY * peer else "MISSED"
    sizes = f"{own / 1e6:.0f} MB / {peer / 1e6:.0f} MB = {own / peer:.2f}×"
    report(f"{label}: our memory over the peer's, {sizes} (at most {MEMORY:g}×, {verdict})")
