import itertools
import math

import numpy as np
import pandas as pd
import pytest

from decide._errors import InputError
from decide.listing import cluster_features

# One degree is then 5 mm of arc.
DIAMETER = 1800 / math.pi
NAN = math.nan


def features_of(*boxes, wall=10.0, repaired=False):
    sizes = ["distance_m", "length_mm", "clock_deg", "width_mm", "depth_pct"]
    frame = pd.DataFrame(list(boxes), columns=sizes, dtype=float)
    rows = np.arange(len(frame)) + 2
    return frame.assign(
        row=rows,
        joint=[f"J{row}" for row in rows],
        wall_mm=wall,
        repaired=repaired,
        weld_distance_m=frame.distance_m,
    )


def test_a_chain_takes_its_envelope_and_its_deepest_member():
    features = features_of(
        (1.00, 20, 90, 50, 10), (5, 10, 0, 10, 5), (1.07, 30, 100, 50, 60), (1.15, 10, 90, 10, 20)
    )
    clusters = cluster_features(features.assign(repaired=[True, True, True, False]), "6t", DIAMETER)
    assert list(clusters.members) == [1, 3]
    assert list(clusters.repaired) == [True, False]
    chain = clusters.loc[1]
    assert (chain.row, chain.joint, chain.depth_pct) == (4, "J4", 60)
    sizes = [chain.distance_m, chain.weld_distance_m, chain.length_mm, chain.width_mm]
    assert [*sizes, chain.clock_deg] == pytest.approx([1, 1, 160, 100, 95])


@pytest.mark.parametrize(
    ("second", "rule", "members"),
    [
        ((1.079, 10, 0, 10, 9), "6t", [2]),
        ((1.080, 10, 0, 10, 9), "6t", [1, 1]),
        ((1.049, 10, 0, 10, 9), "3t", [2]),
        ((1.051, 10, 0, 10, 9), "3t", [1, 1]),
        ((1.0, 10, 347, 10, 9), "6t", [2]),
        ((1.0, 10, 345, 10, 9), "6t", [1, 1]),
        ((1.0, 10, NAN, 10, 9), "6t", [2]),
        ((1.0, 10, 180, NAN, 9), "6t", [2]),
        ((1.0, 10, 0, 10, 9), "none", [1, 1]),
    ],
)
def test_both_gaps_must_be_under_the_limit(second, rule, members):
    features = features_of((1, 20, 0, 10, 30), second)
    assert list(cluster_features(features, rule, DIAMETER).members) == members


@pytest.mark.parametrize(
    ("first", "second", "width", "clock"),
    [
        ((356, 20), (8, 20), 80, 2),
        ((0, 200), (5, 10), 200, 0),
        ((0, 1000), (180, 1000), 1800, None),
        ((10, NAN), (20, 10), NAN, 10),
    ],
)
def test_width_around_the_pipe(first, second, width, clock):
    features = features_of((1, 9, *first, 30), (1, 9, *second, 20))
    (cluster,) = cluster_features(features, "6t", DIAMETER).itertuples()
    assert cluster.width_mm == pytest.approx(width, nan_ok=True)
    assert clock is None or math.cos(math.radians(cluster.clock_deg - clock)) == pytest.approx(1)


@pytest.mark.parametrize("seed", range(3))
def test_clusters_equal_those_from_trying_every_pair(seed, monkeypatch):
    monkeypatch.setattr("decide.listing._clusters._PAIRS_AT_ONCE", 50)
    boxes = np.random.default_rng(seed).uniform(0, [6, 300, 360, 200, 80], (120, 5))
    groups = [{index} for index in range(len(boxes))]
    for (i, a), (j, b) in itertools.combinations(enumerate(boxes), 2):
        axial = max(1000 * (b[0] - a[0]) - a[1], 1000 * (a[0] - b[0]) - b[1])
        around = 5 * min(abs(a[2] - b[2] + turn) for turn in (-360, 0, 360)) - (a[3] + b[3]) / 2
        if axial < 60 and around < 60:
            union = groups[i] | groups[j]
            groups = [union if index in union else group for index, group in enumerate(groups)]
    expected = {(boxes[list(group), 4].max(), len(group)) for group in groups}
    clusters = cluster_features(features_of(*boxes), "6t", DIAMETER)
    assert sorted(zip(clusters.depth_pct, clusters.members, strict=True)) == sorted(expected)


def test_no_features_give_no_clusters():
    assert list(cluster_features(features_of(), "6t", DIAMETER).members) == []


def test_a_rule_needs_the_wall():
    with pytest.raises(InputError, match=r"\[pipe\] wall"):
        cluster_features(features_of((1, 9, 0, 9, 30), wall=NAN), "3t", DIAMETER)
