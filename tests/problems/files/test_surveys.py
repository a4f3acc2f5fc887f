"""Surveyors' headings, stated errors and bounds."""

from pathlib import Path

import numpy as np
import pytest

from edmbench import DataWarning

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(
    ("header", "sigma"),
    [
        ("From,To,Slope Distance,StDev", "2"),
        ("Station,Target,HD,SD", "2"),
        ("At,To,Horizontal distance (m),Std. Dev. (mm)", "2000"),
        ("from_pt,to_pt,SD,sigma", "2"),
        ("from,to,HD (m),SD (mm)", "2000"),
        ("Stn,Tgt,Hz Dist,Std Err", "2"),
        ("Occupied Point,Foresight Point,S.Dist,σ", "2"),
        ("from,to,distance,variance", "4"),
        ("from,to,distance_m,distance_std", "200 cm"),
        ("p1,p2,dist,uncertainty", "2"),
        ("From Station,To Station,Observed,Standard Deviation", "2"),
    ],
)
def test_a_surveyors_headings(read, header, sigma):
    problem = read(
        f"{header},Hz Angle\n1,2,30,{sigma},10.5\n1,3,40,{sigma},100.5\n2,3,50,{sigma},7\n"
    ).problem
    assert (problem.distances.tolist(), problem.sigma.tolist(), problem.weights) == (
        [30, 40, 50],
        [2] * 3,
        None,
    )


def test_slope_and_horizontal_distances(read):
    text = "from,to,SD,HD,VD\nA,P,5,4,3\nB,P,13,12,5\n"
    Path("a.csv").write_text("name,Easting,Northing,Elevation\nA,0,0,3\nB,16,0,5\n")
    with pytest.warns(DataWarning, match="HD was read.*problem.dim=3"):
        assert read(text, anchors="a.csv").problem.distances.tolist() == [4, 12]
    assert read(anchors="a.csv", dim=3).problem.distances.tolist() == [5, 13]
    problem = read(anchors="a.csv", columns=["distance:SD", "skip:HD"]).problem
    assert (problem.distances.tolist(), problem.anchor_points[:, 2].tolist()) == ([5, 13], [3, 5])
    with pytest.warns(DataWarning, match="Elevation was left out"):
        read("from,to,distance\nA,P,4\nB,P,12\n", anchors="a.csv")


@pytest.mark.parametrize(
    ("text", "warning", "sigma"),
    [
        ("from,to,d,sigma\na,b,3,1\na,c,4,\nb,c,5,3\n", "given the median, 2", [1, 2, 3]),
        ("from,to,d,error\na,b,3,1\na,c,4,2\nb,c,5,3\n", "skip:error", [1, 2, 3]),
        ("from,to,d,sigma_mm\na,b,3.1,1\na,c,4.1,2\nb,c,5.1,3\n", "taken to be in m;", [0.001, 0.002, 0.003]),
        ("from,to,d,sigma_mm\na,b,3,1\na,c,4,2\nb,c,5,3\n", "name its unit", [1, 2, 3]),
    ],
)
def test_doubtful_standard_errors(read, text, warning, sigma):
    with pytest.warns(DataWarning, match=warning):
        assert read(text).problem.sigma.tolist() == sigma


def test_bounds_alone(read):
    for text in (
        "from,to,distance,min,max\na,b,3,,\na,c,,6,\nb,c,NA,,7\n",
        "from,to,distance\na,b,3\na,c,>6\nb,c,<7\n",
        ",a,b,c\na,0,3,>6\nb,3,0,<7\nc,>6,<7,0\n",
    ):
        problem = read(text).problem
        alone = problem.bounds_only
        assert (problem.distances, alone.lower.tolist(), alone.upper.tolist()) == (3, [6, 0], [np.inf, 7])
