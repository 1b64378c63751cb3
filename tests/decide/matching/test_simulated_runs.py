from dataclasses import replace

import numpy as np
import pytest
from runs import simulate_runs

from decide.matching import match_runs

PLAIN = {"weld_rows": False}
CASES = {
    "weld rows": {},
    "renumbered and replaced": {"renumber": "part", "replaced": 5},
    "joints of one length": {"renumber": "part", "joint_scatter_m": 0},
    "names but no welds": PLAIN,
    "no names or welds": PLAIN | {"renumber": "all", "offset_m": 500},
    "no clock": PLAIN | {"renumber": "part", "clock": False, "close_share": 0},
    "sparse": PLAIN | {"joints": 3000, "features": 200, "close_share": 0},
    "a short last run": PLAIN | {"coverage": {1: (0.7, 0.8)}, "renumber": "all", "features": 1500},
    "dense": PLAIN | {"features": 3000},
    "drifting tools": PLAIN | {"clock_offset_deg": 100, "clock_drift_deg": 90, "wander_m": 2},
    "coarse tools": {"position_scatter_m": 0.1, "clock_scatter_deg": 10, "features": 1000},
}


def match(listings):
    return match_runs(listings, [str(run) for run in range(len(listings))])


def share_right(matching, runs, run=0):
    truth = runs.true_rows(run)
    return (matching.partners[:, run] == truth)[truth >= 0].mean()


def edited(listing, **columns):
    return replace(listing, features=listing.features.assign(**columns))


@pytest.mark.long
@pytest.mark.parametrize("case", CASES)
def test_at_least_98_per_cent_are_matched_and_hardly_any_wrongly(tmp_path, case):
    runs = simulate_runs(tmp_path, **CASES[case])
    matching = match(runs.listings())
    truth, used = runs.true_rows(0), np.isfinite(matching.depths[:, 0])
    assert share_right(matching, runs) >= 0.98
    assert (matching.partners[:, 0] != truth)[used].mean() <= 0.01
    assert matching.unreported[truth >= 0, 0].mean() <= 0.01


def test_a_feature_that_skips_a_run_is_found_before_it(tmp_path):
    runs = simulate_runs(tmp_path, years=(0, 4, 8), missed=0.15, close_share=0)
    matching = match(runs.listings())
    skipped = (runs.true_rows(0) >= 0) & (runs.true_rows(1) < 0)
    assert skipped.sum() > 20
    assert (matching.partners[skipped, 0] == runs.true_rows(0)[skipped]).mean() >= 0.98
    assert matching.unreported[skipped, 1].mean() >= 0.9
    assert np.array_equal(matching.partners[:, 2], np.arange(len(skipped)))


def test_growth_is_that_of_the_true_pairs_however_fast(tmp_path):
    runs = simulate_runs(tmp_path, features=1500, rate_pct_yr=3, rate_cov=1.5)
    old, new = (listing.features["depth_pct"].to_numpy() for listing in runs.listings())
    matching, truth = match(runs.listings()), runs.true_rows(0)
    growth = np.where(truth >= 0, new - old[truth], np.nan)
    assert np.nanmean(np.diff(matching.depths)) == pytest.approx(np.nanmean(growth), rel=0.02)
    assert (matching.partners[:, 0] == truth)[growth > 40].mean() >= 0.98


def test_replaced_joints_are_counted_and_their_features_are_not_missing(tmp_path):
    runs = simulate_runs(tmp_path, replaced=6)
    matching = match(runs.listings())
    cut_out = runs.listings()[0].features["row"][runs.truth[0]["replaced"]]
    table = matching.table
    assert matching.summary.loc[0, ["welds_aligned", "joints_replaced"]].tolist() == [151, 6]
    assert set(table["status"][table["earlier_row"].isin(cut_out)]) == {"uncovered"}


@pytest.mark.parametrize("weld_rows", [True, False])
def test_nothing_is_claimed_outside_a_runs_coverage(tmp_path, weld_rows):
    runs = simulate_runs(tmp_path, coverage={0: (0.5, 0.9)}, renumber="all", weld_rows=weld_rows)
    matching = match(runs.listings())
    outside = ~runs.truth[1]["position_m"].between(880, 1640)
    assert share_right(matching, runs) >= 0.98
    assert not matching.unreported[outside, 0].any()
    assert any("says nothing about" in warning for warning in matching.warnings)


def test_a_run_that_falls_silent_midway_claims_nothing_there(tmp_path):
    old, new = simulate_runs(tmp_path, weld_rows=False).listings()
    kept = ~old.features["joint"].astype(int).between(50, 80)
    matching = match([replace(old, features=old.features[kept]), new])
    assert not matching.unreported[new.features["joint"].astype(int).between(50, 80), 0].any()


@pytest.mark.parametrize("metres", [3, 300])
def test_the_trail_is_found_again_after_a_reroute(tmp_path, metres):
    runs = simulate_runs(tmp_path, weld_rows=False, features=1000, renumber="all")
    old, new = runs.listings()
    moved = new.features["distance_m"] + metres * (runs.truth[1]["position_m"] > 700)
    assert share_right(match([old, edited(new, distance_m=moved)]), runs) >= 0.98


@pytest.mark.long
@pytest.mark.parametrize("options", [PLAIN, {}, {"joint_scatter_m": 0}])
def test_another_line_is_not_matched(tmp_path, options):
    one, other = (simulate_runs(tmp_path / str(seed), seed=seed, **options) for seed in (0, 1))
    matching = match([one.listings()[0], other.listings()[1]])
    assert (matching.partners[:, 0] == -1).all()
    assert not matching.unreported.any()
    assert "same line" in matching.warnings[0]


def test_a_run_in_reverse_is_named_as_such(tmp_path):
    old, new = simulate_runs(tmp_path, weld_rows=False).listings()
    features = old.features
    old = edited(old, distance_m=5000 - features.distance_m, clock_deg=360 - features.clock_deg)
    matching = match([old, new])
    assert "reverse" in matching.warnings[0]
    assert np.isnan(matching.depths[:, 0]).all()


def test_without_distances_joint_names_clock_and_size_decide(tmp_path):
    runs = simulate_runs(tmp_path, weld_rows=False, close_share=0)
    matching = match([edited(listing, distance_m=np.nan) for listing in runs.listings()])
    assert share_right(matching, runs) >= 0.98
    assert "distances are lacking" in matching.warnings[0]
