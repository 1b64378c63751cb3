import json

import numpy as np
import pytest

from reliability import BURST_MODELS, BurstModel

INCH, PSI = 25.4, 0.006894757
X52 = {"diameter": 609.6, "wall": 9.52, "yield_strength": 358, "tensile_strength": 496}


@pytest.mark.parametrize(
    ("name", "pressures"),
    [
        ("b31g", [10.58727, 7.76111, 8.42381]),
        ("modified-b31g", [11.06774, 6.89765, 10.47028]),
        ("dnv", [13.11117, 7.12317, 12.00242]),
        ("shell-92", [10.89002, 5.17875, 10.21754]),
        ("pcorrc", [13.02369, 7.76954, 11.80337]),
    ],
)
def test_opeyemis_pipe(name, pressures):
    found = BURST_MODELS[name].pressure(**X52, depth=[3, 7, 3], length=[200, 200, 400])
    assert found == pytest.approx(pressures, abs=1e-5)


def test_al_amins_capacities():
    depth = np.array([0.6, 1.0, 0.6]) * 5.56 / 2.08
    pipe = {"diameter": 508, "wall": 5.56, "yield_strength": 359, "tensile_strength": 509.6}
    found = BURST_MODELS["csa"].pressure(**pipe, depth=depth, length=[41, 71, 400])
    assert found == pytest.approx([9.477237, 7.792429, 7.571264], abs=1e-6)


def test_csa_takes_the_flow_stress_of_mild_steel_from_its_yield():
    pipe = {"diameter": 500, "wall": 10, "yield_strength": 280, "tensile_strength": 400}
    found = BURST_MODELS["csa"].pressure(**pipe, smys=241, depth=0, length=0)
    assert found == pytest.approx(2.3 * 10 * 280 / 500)


@pytest.mark.parametrize("name", BURST_MODELS)
def test_pressure_never_rises_with_depth_even_past_the_wall(name):
    pressures = BURST_MODELS[name].pressure(**X52, depth=np.linspace(-1, 40, 500), length=60)
    assert (np.diff(pressures) <= 0).all()
    assert pressures[-1] == 0


def test_original_b31g_matches_the_worked_examples(shared):
    text = (shared / "data/worked_examples/b31g_1991_appendix_a.json").read_text()
    for case in json.loads(text)["cases"]:
        if "pipenostics" in case:
            pressure = BURST_MODELS["b31g"].pressure(
                diameter=case["D_in"] * INCH,
                wall=case["t_in"] * INCH,
                depth=case["depth_in"] * INCH,
                length=case["length_in"] * INCH,
                yield_strength=case["smys_psi"] * PSI,
            )
            expected = case["pipenostics"]["b31g_2012_original_failure_psi"]
            assert pressure / PSI == pytest.approx(expected, abs=2)


def test_validity_ends_at_the_depth_limit():
    assert BURST_MODELS["b31g"].holds([8.0, 8.2], 10).tolist() == [True, False]
    assert BURST_MODELS["dnv"].holds([8.2, 8.6], 10).tolist() == [True, False]


def test_a_missing_strength_is_named():
    with pytest.raises(ValueError, match="tensile_strength"):
        BURST_MODELS["dnv"].pressure(diameter=500, wall=8, depth=1, length=9, yield_strength=400)


def test_a_formula_that_cannot_be_compiled_is_named():
    def wordy(pipe, depth, length):
        return json.dumps(depth)

    with pytest.raises(TypeError, match="wordy cannot be compiled"):
        BurstModel("wordy", wordy).pressure(**X52, depth=1, length=1)
