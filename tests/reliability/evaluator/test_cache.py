import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace

import joblib
import numpy as np
import pandas as pd
import pytest
from gong import chapter_6

from reliability import Cache, CacheWarning, Settings, Variable, Weibull, evaluate_joints


@pytest.fixture
def line():
    random = np.random.default_rng(3)
    defects, model = chapter_6(random.uniform(0.1, 0.3, 600), random.uniform(30, 70, 600), 0.1)
    return defects.assign(joint=random.integers(0, 300, 600)), model


@pytest.fixture
def cache(tmp_path):
    return Cache(tmp_path)


def content(result):
    return result.to_frame().sort_values(["joint", "year"]).to_csv(index=False)


@pytest.mark.long
def test_the_bytes_depend_on_neither_workers_nor_cache_nor_row_order(line, cache):
    defects, model = line
    alone = content(evaluate_joints(defects, model, jobs=1))
    evaluate_joints(defects[defects["joint"] < 100], model, cache=cache)
    assert content(evaluate_joints(defects, model, jobs=2, cache=cache)) == alone
    assert content(evaluate_joints(defects[::-1], model, cache=cache)) == alone
    with joblib.parallel_config(backend="loky"):
        assert content(evaluate_joints(defects, model, jobs=2)) == alone


def test_editing_one_joint_recomputes_one_joint(line, cache):
    defects, model = line
    assert evaluate_joints(defects, model, cache=cache).computed == defects["joint"].nunique()
    assert (
        evaluate_joints(defects.assign(joint=-defects["joint"]), model, cache=cache).computed == 0
    )
    defects.loc[7, "depth"] += 0.01
    assert evaluate_joints(defects, model, cache=cache).computed == 1


def test_any_changed_input_is_computed_anew(cache):
    defects, model = chapter_6([0.3], [50.0])
    faster = model.variables | {"depth_rate": Variable(Weibull, mean=0.31, cov=0.5, rho=0.5)}
    for case in [
        (defects, model, Settings()),
        (defects.assign(pressure=5.0), model, Settings()),
        (defects, replace(model, variables=faster), Settings()),
        (defects, replace(model, leak_depth=0.7), Settings()),
        (defects, replace(model, correlations={("depth_rate", "length_rate"): 0.2}), Settings()),
        (defects, model, Settings(seed=2)),
        (defects, model, Settings(target_cov=0.04)),
        (defects, model, Settings(method="form")),
    ]:
        assert evaluate_joints(*case, cache=cache).computed == 1
        assert evaluate_joints(*case, cache=cache).computed == 0


def test_a_run_that_is_cut_short_resumes(line, cache):
    def stop_after_a_batch(done, total):
        if done:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        evaluate_joints(*line, jobs=1, cache=cache, progress=stop_after_a_batch)
    assert 0 < evaluate_joints(*line, cache=cache).computed < line[0]["joint"].nunique()


def test_two_runs_share_a_cache(line, cache):
    settings = Settings(method="form")
    with ThreadPoolExecutor(2) as pool:
        runs = [pool.submit(evaluate_joints, *line, settings, cache=cache) for _ in range(2)]
    assert content(runs[0].result()) == content(runs[1].result())
    assert evaluate_joints(*line, settings, cache=cache).computed == 0


def overwrite(cache):
    cache.file.write_bytes(b"not a database" * 1000)


def truncate(cache):
    cache.file.write_bytes(cache.file.read_bytes()[:20_000])


def change_a_number(cache):
    with closing(sqlite3.connect(cache.file)) as database, database:
        database.execute("UPDATE joints SET content = zeroblob(length(content)) WHERE rowid = 5")


@pytest.mark.parametrize("damage", [overwrite, truncate, change_a_number])
def test_a_damaged_cache_is_rebuilt_with_a_warning(line, cache, damage):
    settings = Settings(method="form")
    expected = content(evaluate_joints(*line, settings, cache=cache))
    damage(cache)
    with pytest.warns(CacheWarning, match="damaged"):
        assert content(evaluate_joints(*line, settings, cache=cache)) == expected
    assert evaluate_joints(*line, settings, cache=cache).computed == 0


def test_a_cache_that_cannot_be_written_only_warns(tmp_path):
    (tmp_path / "file").touch()
    with pytest.warns(CacheWarning, match="cannot be used"):
        result = evaluate_joints(
            *chapter_6([0.3], [50.0]), cache=Cache(tmp_path / "file" / "cache")
        )
    assert result.computed == 1


def test_the_cache_keeps_to_its_size_and_can_be_cleared(line, tmp_path):
    cache, settings = Cache(tmp_path, max_bytes=100_000), Settings(method="form")
    first = evaluate_joints(*line, settings, cache=cache)
    assert cache.file.stat().st_size <= 100_000
    assert 0 < evaluate_joints(*line, settings, cache=cache).computed < first.computed
    cache.clear()
    assert evaluate_joints(*line, settings, cache=cache).computed == first.computed


def test_no_defects_give_no_rows(line, cache):
    frame = evaluate_joints(line[0][:0], line[1], cache=cache).to_frame()
    assert isinstance(frame, pd.DataFrame) and frame.empty and "annual_leak" in frame
