"""A listing that gives each feature its own growth rate. The features are made up."""

import numpy as np
import pytest
from scipy import stats

import decide
from decide import InputError

NAMED = {'file = "listing.csv"': 'file = "listing.csv"\ncolumns.depth_rate = "CGR"'}
RATE = '[variables]\ndepth_rate = { dist = "gamma", bias = 1.5, cov = 0.5 }\n'
MEAN = RATE.replace("bias = 1.5", 'mean = "0.2 mm/yr"')
LIFE = """[preventive]
action_cost = 1
threshold = 0.9
[[preventive.segment]]
name = "Pipe"
life = { new_defects = { rate = 0.1, length = "20 mm" } }
"""


@pytest.fixture
def load(write_study, tmp_path):
    def load(added=RATE, replacing=NAMED, rates=(10, 20), second="B,15"):
        (tmp_path / "listing.csv").write_text(
            "joint,distance [m],depth [%],length [mm],CGR [mpy]\n"
            f"A,3,50,10,{rates[0]}\n{second},45,10,{rates[1]}\n"
        )
        return decide.load(write_study(added, replacing))

    return load


@pytest.mark.parametrize(("growth", "shape"), [("linear", 4), ("gamma", 4 * 5)])
def test_each_feature_leaks_at_its_own_rate(load, growth, shape):
    result = load(f'{RATE}[model]\ngrowth = "{growth}"').assess(cache=False)
    rates, ligaments = np.array([0.254, 0.508]), 8 * (0.8 - np.array([0.5, 0.45]))
    expected = stats.gamma.sf(ligaments, shape, scale=5 * 1.5 * rates / shape)
    last = result.probabilities.query("year == 5")
    assert (abs(last["leak"] - expected) < 4 * last["leak_se"]).all()
    assert result.features["depth_rate_mm_yr"].tolist() == pytest.approx(rates)
    assert "each feature's rate" in result.check.assumptions["depth_rate"]


def test_a_cluster_grows_as_its_fastest_member_and_not_its_deepest(load):
    study = load(second="A,3.02").vary("Clustered", listing={"cluster": "6t"})
    (cluster,) = study.assess(cache=False).features.itertuples()
    assert (cluster.depth_pct, cluster.depth_rate_mm_yr) == pytest.approx((50, 0.508))


def test_a_column_that_is_not_named_is_not_read(load):
    assert "depth_rate" not in load(MEAN, {}, rates=("fast", 0)).check().columns


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ({"replacing": {}}, "The rate has no mean"),
        ({"added": MEAN}, "would not be used"),
        ({"added": ""}, "would not be used"),
        ({"rates": (10, "")}, "has no depth_rate"),
        ({"rates": (10, 0)}, "0 mpy is not plausible"),
        ({"rates": (10, -3)}, "-3 mpy is not plausible"),
        ({"added": RATE + '[model]\ngrowth = "power-law"'}, "power law"),
        ({"added": RATE + '[[earlier]]\nfile = "listing.csv"\ndate = 2015-01-01'}, "learned"),
        ({"added": RATE + LIFE}, "how fast new defects grow"),
    ],
)
def test_rates_that_are_missing_or_would_mislead_are_refused(load, case, words):
    with pytest.raises(InputError, match=words):
        load(**case).check()


@pytest.mark.long
def test_inspections_take_listed_rates_as_they_take_a_mean(load):
    inspection = """[inspection]
times = [[3]]
inspection_cost = 1000
failure_cost = 1e6
joints = 5
new_defects = { rate = 0.5, length = "200 mm" }
"""
    listed = load(RATE + inspection, rates=(40, 40)).solve(jobs=1, cache=False)
    stated = load(MEAN.replace("0.2 mm/yr", "60 mpy") + inspection, {}).solve(jobs=1, cache=False)
    one, two = (each.inspection.best["failure_probability"] for each in (listed, stated))
    assert 0.01 < one == pytest.approx(two, rel=0.05)
