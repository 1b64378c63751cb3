"""Whatever the reader accepts is matched soundly, or refused with an InputError."""

from contextlib import suppress

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import decide
from decide.listing import read_listing
from decide.matching import match_runs

SEEDED = settings(
    derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
HEADER = "joint,distance [m],depth [%],length [mm],width [mm],clock,event"
DEFECT = st.tuples(
    st.sampled_from([0, 5, 5.01, 12]) | st.floats(0, 150),
    st.sampled_from([0.1, 30, 40, 600, 50_000]),
    st.sampled_from(["", 0, 30, 10_000]),
    st.sampled_from(["", "12:00", "3:10", "6:00"]),
)


@st.composite
def texts_of_runs(draw):
    """Two or three listings, each of some part of the same defects, on its own odometer."""
    count = draw(st.sampled_from([1, 2, 4, 12, 30]))
    defects = draw(st.lists(DEFECT, min_size=count, max_size=count))
    texts = []
    for run in range(draw(st.integers(2, 3))):
        offset = draw(st.sampled_from([0, 0.3, -500, 9e8]))
        scale = draw(st.sampled_from([1, 1, 1, 1.004, -1, 0, 1e5]))
        prefix, has_clock = draw(st.sampled_from(["", "", f"{run}-"])), draw(st.booleans())
        some = draw(st.sampled_from([np.s_[:], np.s_[::-1], np.s_[::2], np.s_[:1], np.s_[:0]]))
        depths = st.sampled_from([10 + run, 45.5 + run, 100])
        rows = [
            (at, draw(depths), length, width, clock if has_clock else "", "metal loss")
            for at, length, width, clock in defects[some]
        ]
        welds = draw(st.sampled_from([(), (0,), (0, 0, 12), range(0, 160, 12)]))
        rows += [(at, "", "", "", "", "girth weld") for at in welds]
        lines = [
            f"{prefix}{at // 12:.0f},{offset + scale * at:.3f},{','.join(map(str, rest))}"
            for at, *rest in rows
        ]
        texts.append("\n".join([HEADER, *lines]))
    return texts


def written(folder, texts):
    files = [folder / f"run_{run}.csv" for run in range(len(texts))]
    for file, text in zip(files, texts, strict=True):
        file.write_text(text)
    return files


@settings(SEEDED, max_examples=40)
@given(texts=texts_of_runs())
def test_each_feature_is_accounted_for_and_its_depth_used_once(tmp_path, texts):
    try:
        runs = [read_listing(file, wall_mm=10) for file in written(tmp_path, texts)]
    except decide.InputError:
        return
    matching, last = match_runs(runs, "abc"[: len(runs)]), runs[-1].features
    for run, listing in enumerate(runs[:-1]):
        table, earlier = matching.table.query(f"run == '{'abc'[run]}'"), listing.features
        partners, used = matching.partners[:, run], np.isfinite(matching.depths[:, run])
        assert table["row"].dropna().tolist() == last["row"].tolist()
        assert (partners[used] >= 0).all()
        assert len(set(partners[used])) == used.sum()
        assert (matching.depths[used, run] == earlier["depth_pct"].to_numpy()[partners[used]]).all()
        assert (partners[matching.unreported[:, run]] == -1).all()
        lost = table["earlier_row"][table["row"].isna()]
        assert lost.is_unique
        assert not set(lost) & set(earlier["row"].to_numpy()[partners[partners >= 0]])
        # Only a longer box can stand for earlier features that have no row of their own.
        if not table["status"].isin(["merged"]).any():
            assert set(table["earlier_row"].dropna()) == set(earlier["row"])


@settings(SEEDED, max_examples=20)
@given(texts=texts_of_runs(), cluster=st.sampled_from(["none", "6t"]))
def test_a_study_of_any_runs_is_checked_or_refused(write_study, tmp_path, texts, cluster):
    *earlier, last = written(tmp_path, texts)
    added = "".join(
        f'[[earlier]]\nfile = "{file.name}"\ndate = {2008 + 7 * run}\n'
        for run, file in enumerate(earlier)
    )
    study = write_study(
        added, {'listing.csv"': f'{last.name}"\ndate = 2022\ncluster = "{cluster}"'}
    )
    with suppress(decide.InputError):
        check = decide.load(study).check()
        assert "Run 2008" in check.assumptions or not check.features
        assert "nan" not in check.assumptions.get("Run 2008", "")


@pytest.mark.parametrize(("step", "length"), [(0, 30), (0.002, 50_000)])
def test_thousands_of_features_at_one_place_are_refused(tmp_path, step, length):
    rows = [f"1,{12 + step * n:.3f},20,{length},,,metal loss" for n in range(5000)]
    rows += [f"{n},{12 * n},,,,,girth weld" for n in range(20)]
    (file,) = written(tmp_path, ["\n".join([HEADER, *rows])])
    run = read_listing(file, wall_mm=10)
    with pytest.raises(decide.InputError, match=r"joint 1: .*20,000,000 pairs.*5,000"):
        match_runs([run, run], "ab")
