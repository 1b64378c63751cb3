"""Real runs have no truth, so they are checked against chance and against cues left unused."""

from dataclasses import replace

import numpy as np
import pytest

from decide.listing import read_listing
from decide.matching import match_runs


@pytest.fixture(scope="module")
def rcp(shared):
    file = shared / "data/ili_rcp_24in/ILIDataV2.xlsx"
    return [read_listing(file, sheet=year, repaired="keep") for year in ("2007", "2015", "2022")]


@pytest.fixture(scope="module")
def mendeley(shared):
    return [read_listing(shared / f"data/ili_mendeley_4runs/year_{n}.csv") for n in (1, 3, 5, 7)]


def shuffled(listing):
    """Each joint's features put in another corroded joint, so that any match is chance."""
    features = listing.features.dropna(subset="weld_distance_m")
    starts = (features.distance_m - features.weld_distance_m).groupby(features.joint).median()
    others = np.random.default_rng(0).permutation(starts.index.to_numpy())
    joint = features.joint.map(dict(zip(starts.index, others, strict=True)))
    distance = joint.map(starts) + features.weld_distance_m
    return replace(listing, features=features.assign(joint=joint, distance_m=distance))


@pytest.mark.long
def test_the_24_inch_line_matches_far_more_than_chance(rcp):
    matching = match_runs(rcp, "abc")
    chance = match_runs([shuffled(rcp[1]), rcp[2]], "bc")
    assert matching.summary["matched"].min() > 3 * chance.summary["matched"][0]
    for run, listing in enumerate(rcp[:2]):
        assert matching.summary["welds_aligned"][run] >= 0.99 * len(listing.welds)
        named = listing.welds.merge(rcp[2].welds, on="joint")
        shift = (named["distance_m_y"] - named["distance_m_x"]).abs().max()
        assert matching.summary["largest_shift_m"][run] == pytest.approx(shift, abs=0.5)


@pytest.mark.long
def test_the_four_runs_match_far_more_than_chance_and_agree_in_depth(mendeley):
    matching = match_runs(mendeley, "abcd")
    chance = match_runs([shuffled(mendeley[0]), mendeley[3]], "ad")
    assert matching.summary["welds_aligned"].tolist() == [722, 722, 722]
    assert matching.summary["matched"][0] > 3 * chance.summary["matched"][0]
    for _, pairs in matching.table.query("status == 'matched'").groupby("run"):
        assert pairs["depth_pct"].corr(pairs["earlier_depth_pct"], method="spearman") > 0.5


def test_bare_features_give_the_pairs_that_welds_and_names_give(mendeley):
    old, new = mendeley[2:]
    bare = old.features.assign(joint="old " + old.features["joint"], weld_distance_m=np.nan)
    full = match_runs([old, new], "ab")
    blind = match_runs([replace(old, features=bare), new], "ab")
    sure = np.isfinite(full.depths[:, 0])
    assert (blind.partners[sure, 0] == full.partners[sure, 0]).mean() > 0.9
