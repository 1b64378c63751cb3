from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

from decide import InputError
from decide.listing import read_listing
from decide.matching import match_runs
from decide.matching._assign import assign

HEADER = "joint,distance [m],depth [%],length [mm],width [mm],clock,event"
# Distance, depth, length, width and clock of made-up features that both runs list.
COMMON = [(3 + 7.3 * n + n % 3, 20, 20 + 5 * (n % 7), 30, f"{1 + n % 12}:00") for n in range(30)]
CLUSTER = (100.5, 45, 600, 200, "6:00")
PITS = [(100.55, 18, 40, 30, "6:00"), (100.95, 33, 40, 30, "6:10")]


@pytest.fixture
def listing(tmp_path):
    def write(features, shift=0.0, welds=()):
        rows = [(int(at // 12), at + shift, *rest, "metal loss") for at, *rest in features]
        rows += [(weld, 12 * weld + shift, "", "", "", "", "girth weld") for weld in welds]
        lines = [HEADER, *(",".join(map(str, row)) for row in rows)]
        (tmp_path / "run.csv").write_text("\n".join(lines))
        return read_listing(tmp_path / "run.csv", wall_mm=10)

    return write


@pytest.fixture
def compare(listing):
    return lambda old, new: match_runs([listing(old + COMMON), listing(new + COMMON, 5)], "ab")


def test_features_that_merged_give_their_deepest(compare):
    matching = compare(PITS, [CLUSTER])
    assert matching.table["status"].tolist() == ["merged"] + 30 * ["matched"]
    assert matching.depths[0].tolist() == [33, 45]
    assert matching.partners[0, 0] == 1


def test_a_cluster_that_split_gives_its_depth_to_the_deepest_part(compare):
    matching = compare([CLUSTER], PITS)
    assert matching.table["status"].tolist() == 2 * ["split"] + 30 * ["matched"]
    np.testing.assert_array_equal(matching.depths[:2, 0], [np.nan, 45])
    assert not matching.unreported.any()


def test_two_equal_candidates_are_both_doubtful(compare):
    twins = [(100.49, 20, 40, 30, "6:00"), (100.51, 60, 40, 30, "6:00")]
    matching = compare([(100.5, 20, 40, 30, "6:00")], twins)
    assert matching.table["status"][:2].tolist() == ["doubtful", "doubtful"]
    assert np.isnan(matching.depths[:2, 0]).all()
    assert not matching.unreported.any()


def test_new_and_missing_features_are_tabulated_on_the_last_odometer(compare):
    matching = compare([(100.5, 55, 40, 30, "6:00")], [(50.5, 12, 40, 30, "6:00")])
    first, last = matching.table.iloc[0], matching.table.iloc[-1]
    assert (first["status"], first["row"]) == ("new", 2)
    assert (last["status"], last["earlier_row"], last["earlier_joint"]) == ("missing", 2, "8")
    assert last["joint"] == "8"
    assert last["distance_m"] == pytest.approx(105.5)
    assert np.flatnonzero(matching.unreported[:, 0]).tolist() == [0]
    counts = matching.summary.loc[0, ["largest_shift_m", "matched", "new", "missing"]]
    assert counts.tolist() == [5, 30, 1, 1]
    (warning,) = matching.warnings
    assert "missing from b and not listed as repaired: row 2" in warning


@pytest.mark.parametrize("count", [1, 2, 5])
@pytest.mark.parametrize("welds", [(), range(100)])
def test_a_few_features_are_matched_where_the_names_agree(listing, count, welds):
    runs = [listing(COMMON[:count], shift, welds) for shift in (0, 2.5)]
    assert match_runs(runs, "ab").partners[:, 0].tolist() == list(range(count))


def test_an_empty_run_says_something_only_if_it_lists_welds(listing):
    last = listing(COMMON, welds=range(20))
    clean = replace(last, features=last.features[:0])
    blank = replace(clean, welds=last.welds[:0])
    matching = match_runs([blank, clean, last], "abc")
    assert matching.unreported.sum(axis=0).tolist() == [0, 30, 0]
    assert "Run a lists no corrosion features." in matching.warnings
    for empty, status in ((clean, "missing"), (blank, "uncovered")):
        matching = match_runs([last, empty], "ab")
        assert matching.partners.shape == (0, 2)
        assert matching.table["status"].tolist() == 30 * [status]


def test_input_that_cannot_be_matched_is_refused(listing):
    run = listing(COMMON)
    with pytest.raises(InputError, match="two or more runs"):
        match_runs([run], "a")
    with pytest.raises(InputError, match="name of its own"):
        match_runs([run, run], "aa")
    with pytest.raises(InputError, match="read_listing"):
        match_runs(["2015.csv", "2022.csv"], "ab")
    unplaced = replace(run, features=run.features.assign(distance_m=np.nan, joint="x"))
    with pytest.raises(InputError, match="Distances are lacking"):
        match_runs([unplaced, run], "ab")


def test_the_assignment_equals_the_best_of_all_permutations():
    for gains in np.random.default_rng(0).integers(-5, 9, (30, 5, 5)).clip(0):
        earlier, later = np.nonzero(gains)
        gain = gains[earlier, later].astype(float)
        best = max(gains[range(5), order].sum() for order in permutations(range(5)))
        assert gain[assign(earlier, later, gain)].sum() == best
