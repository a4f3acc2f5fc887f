"""Ranging logs and rows against columns: each reading must join the right two points."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist

import edmbench
from edmbench import DataWarning, EdmbenchError

pytestmark = pytest.mark.filterwarnings("error")

HALL = np.array([[0, 0], [12, 0], [12, 9], [0, 9]])
SPOTS = np.array([[9.05, 6.66], [6.15, 3], [1.54, 3.68], [5.08, 1.32], [1.49, 7.99], [7.52, 2.64]])
RANGES = cdist(SPOTS, HALL).round(6)
ANCHORS, TAGS = ["A1", "A2", "A3", "A4"], [f"T{k + 1}" for k in range(6)]
TIMES = [f"{10 + k / 4:.2f}" for k in range(6)]
NUMBERS, IDS = list("1234"), [str(21 + k) for k in range(6)]


def save_anchors(labels=ANCHORS, columns=("x", "y"), points=HALL):
    pd.DataFrame(points, labels, columns).to_csv("a.csv", index_label="id")
    return "a.csv"


def log(tags=TAGS, anchors=ANCHORS, rounds=2):
    frame = pd.DataFrame({"tag": np.repeat(tags, 4), "anchor": anchors * 6, "range": RANGES.ravel()})
    frame = pd.concat([frame] * rounds, ignore_index=True)
    frame.insert(0, "time", 1.7e9 + frame.index / 8)
    return frame


def wide(names=ANCHORS, **first):
    return pd.concat([pd.DataFrame(first), pd.DataFrame(RANGES, columns=names)], axis=1)


def assert_ranges(instance, tags=TAGS, anchors=ANCHORS):
    problem = instance.problem
    assert sorted(problem.labels) == sorted([*tags, *anchors])
    rows, columns = ([problem.labels.index(label) for label in side] for side in (tags, anchors))
    np.testing.assert_allclose(np.sqrt(problem.squared_matrix()[np.ix_(rows, columns)]), RANGES, atol=1e-5)
    assert (len(problem.pairs), problem.weights) == (24, None)
    if len(problem.anchor_indices):
        placed = dict(zip(problem.anchor_indices, problem.anchor_points.tolist(), strict=True))
        assert [placed[column] for column in columns] == HALL.tolist()


@pytest.mark.parametrize(
    "header",
    [
        "t,tag_id,anchor_id,distance",
        "Time (s),TagID,AnchorID,Range (m)",
        "timestamp_ms,node,beacon,dist",
        "%time,field.requester_id,field.responder_id,field.distance",
        "epoch,src,dst,range_m",
        "seq,initiator,responder,measured",
        "stamp,id,peer,d",
        "time,node1,node2,range",
        "time,device,bssid,distance",
        "time,sensor,reference,range",
        "time,rx_id,tx_id,range",
        "time,mote,base,meas_range",
        "time,foo,bar,range",
    ],
)
@pytest.mark.parametrize(("tags", "anchors"), [(TAGS, ANCHORS), (IDS, NUMBERS)])
def test_the_headings_of_a_log(read, header, tags, anchors):
    frame = log(tags, anchors).set_axis(header.split(","), axis=1)
    assert_ranges(read(frame.to_csv(index=False), anchors=save_anchors(anchors)), tags, anchors)
    busy = frame.iloc[:, ::-1].assign(rssi=-80, fp_power=-82.5, status="OK", channel=5)
    assert_ranges(read(busy.to_csv()), tags, anchors)


@pytest.mark.parametrize(
    "form", ["%Y-%m-%d %H:%M:%S.%f", "%d/%m/%Y %H:%M:%S", "%H:%M:%S", "%Y-%m-%dT%H:%M:%SZ", "%d %b %Y"]
)
@pytest.mark.parametrize(("tags", "anchors"), [(TAGS, ANCHORS), (IDS, NUMBERS)])
def test_a_date_is_no_point(read, form, tags, anchors):
    frame = log(tags, anchors).assign(time=pd.date_range("2031-03-04", periods=48, freq="s").strftime(form))
    for header in (False, ["when", "who", "whom", "far"], ["Datum", "Sender", "Empfänger", "Abstand"]):
        assert_ranges(read(frame.to_csv(index=False, header=header)), tags, anchors)


@pytest.mark.parametrize("times", [1.7e9 + np.arange(48) / 8, np.arange(48) * 100 + 5000, np.arange(48) // 4])
def test_a_log_of_numbers_without_a_header(read, times):
    text = log(IDS, NUMBERS).assign(time=times).to_csv(index=False, header=False, sep=" ")
    for anchors in (None, save_anchors(NUMBERS)):
        with pytest.warns(DataWarning, match="first column was read as the time.*problem.columns"):
            assert_ranges(read(text, anchors=anchors), IDS, NUMBERS)
    assert_ranges(read(columns=["time", "from", "to", "distance"]), IDS, NUMBERS)


def test_ids_that_tags_and_anchors_share(read):
    frame, anchors = log(list("012345"), list("0123")), save_anchors(list("0123"))
    assert_ranges(
        read(frame.to_csv(index=False), anchors=anchors), [f"tag {k}" for k in range(6)], list("0123")
    )
    with pytest.raises(EdmbenchError, match="ids collide"):
        read(frame.to_csv(index=False, header=["time", "from", "to", "range"]), anchors=anchors)
    with pytest.warns(DataWarning, match="0 is in both columns"):
        read(frame[frame.tag != frame.anchor].to_csv(index=False))


@pytest.mark.parametrize(
    ("heading", "ratio", "suffix"),
    [
        ("range_mm", 1000, ""),
        ("Distance [cm]", 100, ""),
        ("distanceMm", 1000, ""),
        ("dist (ft)", 1 / 0.3048, ""),
        ("range", 100, " cm"),
        ("r", 1000, "mm"),
    ],
)
def test_ranges_take_the_anchors_unit(read, heading, ratio, suffix):
    frame = log().rename(columns={"range": heading})
    frame[heading] = (frame[heading] * ratio).astype(str) + suffix
    instance = read(frame.to_csv(index=False), anchors=save_anchors(columns=["x (m)", "y (m)"]))
    assert_ranges(instance)
    assert instance.info["unit"] == "m"
    with pytest.warns(DataWarning, match=f"problem.scale={1 / ratio:g}"):
        read(anchors=save_anchors())
    assert_ranges(read(anchors="a.csv", scale=1 / ratio))


@pytest.mark.parametrize("ratio", [1000, 1 / 0.3048, 0.01])
def test_units_that_no_file_names_are_noticed(read, ratio):
    with pytest.warns(DataWarning, match="problem.scale"):
        read(log().assign(range=log().range * ratio).to_csv(index=False), anchors=save_anchors())


def test_units_that_differ_from_row_to_row(read):
    for text in (
        "a,b,1.5 m\na,c,80 cm\nb,c,2m\n",
        "from,to,value,unit\na,b,1.5,m\na,c,80,cm\nb,c,2,metres\n",
    ):
        assert read(text).problem.distances.tolist() == [1.5, 0.8, 2]
    with pytest.raises(EdmbenchError, match="row 3, column 3: the units differ"):
        read("a,b,1.5 m\na,c,80 cm\nb,c,2\n")


@pytest.mark.parametrize(
    "names",
    [
        ANCHORS,
        [f"range_{a}" for a in ANCHORS],
        [f"{a} (m)" for a in ANCHORS],
        [f"{a}_dist" for a in ANCHORS],
        ["d1", "d2", "d3", "d4"],
        [f"dist to {a}" for a in ANCHORS],
        ["a1", "a2", "a3", "a4"],
    ],
)
def test_a_column_for_each_anchor(read, names):
    anchors = save_anchors()
    assert_ranges(read(wide(names, tag=TAGS).to_csv(index=False), anchors=anchors))
    assert_ranges(read(wide(names).set_axis(TAGS).iloc[:, ::-1].to_csv(), anchors=anchors))
    busy = wide(names, time=TIMES).assign(rssi_A1=-70, temperature=21.5, x=1, y=2)
    assert_ranges(read(busy.to_csv(index=False), anchors=anchors), TIMES)
    assert_ranges(read(wide(names).to_csv(index=False), anchors=anchors), list("012345"))


def test_rows_against_columns_in_other_forms(read):
    assert_ranges(read(wide().set_axis(TAGS).T.to_csv(index_label="anchor"), anchors=save_anchors()))
    assert_ranges(read(wide([f"range_{a}" for a in ANCHORS], time=TIMES).to_csv(index=False)), TIMES)
    with pytest.warns(DataWarning, match="problem.layout=features"):
        assert_ranges(read(wide([f"dist_{a}" for a in ANCHORS], name=TAGS).to_csv(index=False)))
    assert_ranges(read(wide(tag=TAGS).to_csv(index=False), layout="rectangular"))
    assert_ranges(read(wide(tag=TAGS).to_json(orient="records"), anchors="a.csv"))
    with pytest.warns(DataWarning) as caught:
        assert_ranges(read(wide().to_csv(index=False, header=False), anchors="a.csv"), list("012345"))
    assert "in the order of their file" in str(caught[-1].message)
    for corner in ("", "tag"):
        text = wide(NUMBERS).set_axis(IDS).to_csv(index_label=corner)
        assert_ranges(read(text, anchors=save_anchors(NUMBERS)), IDS, NUMBERS)
    text = wide(NUMBERS, tag=range(1, 7)).to_csv(index=False)
    assert_ranges(read(text, anchors="a.csv"), [f"tag {k + 1}" for k in range(6)], NUMBERS)
    np.save("d.npy", RANGES)
    assert_ranges(read(name="d.npy", layout="rectangular"), [f"row {k}" for k in range(6)], list("0123"))


@pytest.mark.parametrize("count", [3, 4, 5])
@pytest.mark.parametrize("first", [{"tag": TAGS}, {"time": TIMES}, {"id": IDS}, {"": TAGS}, {}])
def test_a_nearly_square_table_is_no_matrix(read, count, first):
    text = wide(**first)[:count].to_csv(index=False)
    problem = read(text, anchors=save_anchors()).problem
    assert (problem.n, sorted(problem.distances)) == (count + 4, sorted(RANGES[:count].ravel()))
    with pytest.warns(DataWarning, match="problem.layout=rectangular"):
        read(text)


@pytest.mark.parametrize("names", [ANCHORS, ["door", "desk", "sink", "lamp"], NUMBERS, False])
def test_features_that_could_be_distances_say_so(read, names):
    text = wide().set_axis(TAGS).to_csv(header=names)
    with pytest.warns(DataWarning, match="problem.layout=rectangular"):
        assert read(text).problem.features.tolist() == RANGES.tolist()
    read(layout="features")


def test_a_wide_log_with_gaps_errors_and_an_anchor_without_a_position(read):
    frame = wide(time=TIMES).assign(**{f"sigma_{a}": 0.1 * (k + 1) for k, a in enumerate(ANCHORS)})
    frame.loc[0, "A1"] = frame.loc[5, ANCHORS] = np.nan
    problem = read(frame.to_csv(index=False), anchors=save_anchors(ANCHORS[:3], points=HALL[:3])).problem
    assert problem.labels == (*ANCHORS, *TIMES[:5])
    np.testing.assert_allclose(problem.sigma, 0.1 * (problem.pairs[:, 0] + 1))
    for mark in (0, 65535):
        with pytest.warns(DataWarning, match=f"problem.missing={mark}"):
            read(frame.to_csv(index=False, na_rep=mark), anchors="a.csv")
        assert read(anchors="a.csv", missing=mark).problem.distances.tolist() == problem.distances.tolist()
    with pytest.raises(EdmbenchError, match=r"row 2, column 2: .*problem\.missing=-1"):
        read(frame.to_csv(index=False, na_rep=-1), anchors="a.csv")


def test_several_readings_in_each_row(read):
    slots = "".join(f",anchor{k}_id,dist{k}" for k in range(4))
    lines = [
        f"{time}" + "".join(f",{ANCHORS[k]},{row[k]}" for k in np.roll(range(4), turn))
        for turn, (time, row) in enumerate(zip(TIMES, RANGES, strict=True))
    ]
    assert_ranges(read("\n".join([f"time{slots}", *lines]), anchors=save_anchors(), moving=True), TIMES)
    nested = [
        {"id": tag, "ranges": [{"id": a, "distance": d} for a, d in zip(ANCHORS, row, strict=True)]}
        for tag, row in zip(TAGS, RANGES, strict=True)
    ]
    assert_ranges(read("\n".join(map(json.dumps, nested)), anchors="a.csv"))
    keyed = [
        {"ts": float(time), "tag": "T", "ranges": dict(zip(ANCHORS, row, strict=True))}
        for time, row in zip(TIMES, RANGES, strict=True)
    ]
    assert_ranges(read("\n".join(map(json.dumps, keyed)), anchors="a.csv"), [str(float(t)) for t in TIMES])


def test_a_log_that_holds_its_anchors_positions(read):
    frame = log().assign(anchor_x=np.tile(HALL[:, 0], 12), anchor_y=np.tile(HALL[:, 1], 12))
    instance = read(frame.to_csv(index=False))
    assert_ranges(instance)
    assert len(instance.problem.anchor_indices) == 4
    shell = (
        "dwm> les\n1A2B[0.00,0.00,2.00]=5.00 C3D4[6.00,0.00,2.00]=4.00 le_us=3000 est[1.00,2.00,0.00,90]\n"
    )
    problem = read(shell).problem
    assert (problem.distances.tolist(), problem.anchor_points.tolist()) == ([5, 4], [[0, 0, 2], [6, 0, 2]])


@pytest.mark.parametrize(
    ("times", "labels"),
    [
        (np.repeat(TIMES, 4), TIMES),
        (np.arange(24) + 100, [str(100 + 4 * k) for k in range(6)]),
        (None, [f"#{k + 1}" for k in range(6)]),
    ],
)
def test_a_moving_tag(read, times, labels):
    frame = log(["T"] * 6, rounds=1).assign(time=times).dropna(axis=1)
    for text in (frame.to_csv(index=False), frame.drop(columns="tag").to_csv(index=False)):
        with pytest.warns(DataWarning, match="seems to move.*problem.moving=true"):
            read(text, anchors=save_anchors())
        assert read(anchors="a.csv", moving=False).problem.n == 5
        instance = read(anchors="a.csv", moving=True)
        assert_ranges(instance, labels)
        assert [track.tolist() for track in instance.info["tracks"]] == [list(range(4, 10))]


def test_two_moving_tags_and_a_lost_reading(read):
    frame = log(["T", "U"] * 3, rounds=1).assign(time=np.repeat([5, 6, 7], 8))
    labels = [f"{tag} {time}" for time in (5, 6, 7) for tag in "TU"]
    assert_ranges(read(frame.to_csv(index=False), moving=True), labels)
    bursts = (
        log(["T"] * 6, rounds=1)
        .assign(time=np.repeat(range(6), 4) + np.tile(range(4), 6) / 100)
        .drop(index=[0, 7])
    )
    problem = read(bursts.to_csv(index=False), moving=True).problem
    assert np.bincount(problem.pairs[:, 1])[4:].tolist() == [3, 3, 4, 4, 4, 4]


def test_a_moving_tags_known_coordinate_holds_at_every_time(read):
    Path("a.csv").write_text("id,x,y\nT,,3\nA1,0,0\nA2,12,0\nA3,12,9\nA4,0,9\n")
    problem = read(log(["T"] * 6, rounds=1).to_csv(), anchors="a.csv", moving=True).problem
    assert (problem.partial_indices.tolist(), problem.partial_points[:, 1].tolist()) == (
        [*range(4, 10)],
        [3] * 6,
    )


def test_a_count_or_a_status_is_no_tag(read):
    rows = [f"17,aa:0{k},0,{1000 * (k + 1)},250,-60,{7 + k % 2}" for k in range(4)]
    header = "timestamp,bssid,status,distanceMm,distanceStdDevMm,rssi,attempts"
    with pytest.warns(DataWarning, match="every distance is to tag"):
        assert read("\n".join([header, *rows])).problem.sigma.tolist() == [250] * 4


def test_spaces_within_values_between_spaces(read):
    text = "time from to range\n2031-03-04 10:00:00 a b 1.5 m\n2031-03-04 10:00:01 a c 80 cm\n"
    assert read(text + "2031-03-04 10:00:02 b c 2 m\n").problem.distances.tolist() == [1.5, 0.8, 2]
    with pytest.raises(EdmbenchError, match="headed sigma"):
        read("from,to,distance\na,b,3.5 ± 0.1\na,c,4.5 ± 0.1\n")


def test_a_slow_drift_is_motion_and_noise_with_spikes_is_not(read):
    rng = np.random.default_rng(0)
    frame = pd.DataFrame({"time": np.repeat(range(100), 4), "tag": "T", "anchor": ANCHORS * 100})
    noise = rng.normal(0, 0.1, 400) + 20 * (rng.random(400) < 0.1)
    still = frame.assign(range=np.tile(RANGES[0], 100) + noise)
    assert len(read(still.to_csv(), anchors=save_anchors()).problem.readings.values) == 400
    path = np.linspace([5, 5], [6.5, 5.5], 100)
    with pytest.warns(DataWarning, match="seems to move"):
        read(frame.assign(range=cdist(path, HALL).ravel() + noise).to_csv(), anchors="a.csv")


def test_anchors_that_were_never_heard_or_have_a_blank_coordinate(read):
    Path("a.csv").write_text("id,x,y\nA1,0,0\nA2,12,0\nA3,12,9\nA4,0,9\nA5,6,6\nT1,,6.66\n")
    with pytest.warns(DataWarning, match="left out, such as 'A5'"):
        instance = read(log().to_csv(), anchors="a.csv")
    assert_ranges(instance)
    np.testing.assert_array_equal(instance.problem.partial_points, [[np.nan, 6.66]])
    with pytest.raises(EdmbenchError, match="no point is called '4'"):
        read(log(IDS, list("0123")).to_csv(), anchors=save_anchors(NUMBERS))


def test_a_blank_coordinate_in_the_first_row(read):
    Path("a.csv").write_text("label,x,y\nA1,,0\nA2,12,0\nA3,12,9\nA4,0,9\n")
    problem = read(log().to_csv(), anchors="a.csv").problem
    np.testing.assert_array_equal(problem.partial_points, [[np.nan, 0]])


def test_signal_strengths_are_no_distances(read):
    with pytest.raises(EdmbenchError, match="negative, as most are"), pytest.warns(DataWarning, match="rssi"):
        read("tag,anchor,rssi\nT,A1,-70\nT,A2,-65\n")
    with pytest.warns(DataWarning, match="left out"):
        assert read("T A1 3.5 -70\nT A2 4.5 -65\n").problem.distances.tolist() == [3.5, 4.5]


def test_too_many_rows_of_features_are_refused(read):
    np.save("d.npy", np.random.default_rng(0).normal(size=(30_001, 2)))
    with pytest.raises(EdmbenchError, match="above the limit of 30,000"):
        read(name="d.npy")
    with pytest.raises(EdmbenchError, match="above the limit of 30,000"):
        edmbench.solve(edmbench.Problem.from_features(np.load("d.npy")))
