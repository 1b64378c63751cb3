import json
import math

import numpy as np
import pytest
from scipy import optimize

from reliability import BURST_MODELS, BurstModel, CorrosionModel, Variable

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


def worked(shared, name):
    return json.loads((shared / f"data/worked_examples/{name}.json").read_text())["cases"]


def failure_psi(case, model="b31g", **changes):
    """The burst pressure of a case in inches and psi."""
    case = case | changes
    pressure = BURST_MODELS[model].pressure(
        diameter=case["D_in"] * INCH,
        wall=case["t_in"] * INCH,
        depth=case["depth_in"] * INCH,
        length=case["length_in"] * INCH,
        yield_strength=case["smys_psi"] * PSI,
    )
    return float(pressure) / PSI


def safe_psi(case, **changes):
    return case["design_factor"] * failure_psi(case, **changes)


def design_psi(case):
    """The sound pipe's, without the 1.1 of the flow stress."""
    return safe_psi(case, depth_in=0) / 1.1


def largest(case, size, most, pressure):
    """The greatest size, up to ``most``, whose safe pressure is still this; None for no end."""
    if safe_psi(case, **{size: most}) >= pressure:
        return None
    return optimize.brentq(lambda value: safe_psi(case, **{size: value}) - pressure, 0, most)


def as_b31g_writes(case, length, decimals=15):
    """B31G has L = 1.12 B sqrt(D t), where B = sqrt(0.8 z) and 1.12 stands for 1.118."""
    root = math.sqrt(case["D_in"] * case["t_in"])
    return 1.12 * round(math.sqrt(0.8) * length / root, decimals) * root


@pytest.fixture
def appendix_a(shared):
    cases = worked(shared, "b31g_1991_appendix_a")
    assert len(cases) == 8
    return cases


def test_both_forms_of_b31g_match_pipenostics(appendix_a):
    cases = [case for case in appendix_a if "pipenostics" in case]
    assert len(cases) == 6
    for case in cases:
        theirs = case["pipenostics"]
        assert failure_psi(case) == pytest.approx(
            theirs["b31g_2012_original_failure_psi"], abs=5e-5
        )
        # Their flow stress is 1.1 times yield, and ours is yield + 68.95 MPa.
        flow = 1.1 * case["smys_psi"] / (case["smys_psi"] + 68.95 / PSI)
        assert flow * failure_psi(case, "modified-b31g") == pytest.approx(
            theirs["b31g_2012_modified_failure_psi"], abs=5e-5
        )


def test_b31g_appendix_a_pressures(appendix_a):
    for case in appendix_a:
        printed, safe = case["appendix_a"], min(safe_psi(case), design_psi(case))
        assert design_psi(case) == pytest.approx(printed["design_pressure_psi"], abs=0.5 + 1e-9)
        assert safe == pytest.approx(printed["safe_pressure_psi"], abs=2)
        assert (safe < case["maop_psi"]) == printed["must_reduce_pressure"]


def test_b31g_appendix_a_allowed_depths(appendix_a):
    for case in appendix_a:
        deepest = BURST_MODELS["b31g"].depth_limit * case["t_in"]
        depth = largest(case, "depth_in", deepest, case["maop_psi"]) or deepest
        assert depth == pytest.approx(case["appendix_a"]["allowed_depth_in"], abs=0.001)


@pytest.mark.filterwarnings("ignore:length is usually")
def test_b31g_appendix_a_allowed_lengths(appendix_a):
    for case in appendix_a:
        printed = case["appendix_a"]
        # The program works from its design pressure in whole psi: 438 for 437.5 in example 2.
        pressure = case["maop_psi"] * design_psi(case) / printed["design_pressure_psi"]
        length = largest(case, "length_in", 1e4, pressure)
        if printed["allowed_length_in"] is None:
            assert length is None
        else:
            # The program rounds B to three decimals, and cuts the length off at three.
            assert 0 <= as_b31g_writes(case, length, 3) - printed["allowed_length_in"] < 0.001


def test_b31g_appendix_a_length_parameters(appendix_a):
    for case in appendix_a:
        # Solved from the pressure, as A = 0.893 sqrt(z) and M^2 = 1 + 0.8 z; long defects hide M.
        kept, loss = safe_psi(case) / safe_psi(case, depth_in=0), case["depth_in"] / case["t_in"]
        if (printed := case["appendix_a"]["A"]) > 4:
            assert kept == pytest.approx(1 - loss)
        else:
            bulging = 2 / 3 * loss / (1 - (1 - 2 / 3 * loss) / kept)
            assert 0.893 * math.sqrt((bulging**2 - 1) / 0.8) == pytest.approx(printed, abs=0.001)


def test_b31gs_table_of_allowed_lengths(shared):
    cells = worked(shared, "b31g_allowable_length")
    assert len(cells) == 7
    for cell in cells:
        case = cell | {"smys_psi": 52_000, "design_factor": 1, "length_in": 0}  # both cancel
        # The table stops at B = 4, which is the formula's jump.
        longest = math.sqrt(BURST_MODELS["b31g"].jump * cell["D_in"] * cell["t_in"])
        length = largest(case, "length_in", longest, design_psi(case)) or longest
        assert as_b31g_writes(case, length) == pytest.approx(cell["allowed_length_in"], abs=0.005)


@pytest.mark.parametrize(
    ("name", "key", "stretch"),
    # Their PCORRC has 0.16 L where ours has 0.157 L.
    [("dnv", "dnv", 1), ("shell-92", "shell92", 1), ("pcorrc", "pcorrc", 0.16 / 0.157)],
)
def test_the_tensile_models_match_pipenostics(shared, name, key, stretch):
    (case,) = worked(shared, "dnv_pcorrc")
    pressure = BURST_MODELS[name].pressure(
        diameter=case["D_mm"],
        wall=case["t_mm"],
        depth=case["depth_mm"],
        length=case["length_mm"] * stretch,
        tensile_strength=case["uts_mpa"],
    )
    assert pressure == pytest.approx(case[f"{key}_failure_mpa"], abs=5e-5)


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


@pytest.mark.parametrize("ratio", [{"mean": 2.0}, {"mean": 2}, {"bias": 2.0}])
def test_the_nominal_burst_takes_the_depth_ratio_however_it_is_written(ratio):
    variables = {"depth_rate": Variable(mean=0.1), "depth_ratio": Variable(**ratio)}
    pipe = {"diameter": 500, "wall": 10, "yield_strength": 400, "tensile_strength": 500}
    # Al-Amin's eq. 4.5 at an average depth of 3 mm, with z = 2.
    expected = 18 * 0.7 / (1 - 0.3 / math.sqrt(1 + 0.6275 * 2 - 0.003375 * 4))
    model = CorrosionModel(variables, BURST_MODELS["csa"])
    assert model.nominal_burst(pipe, 6, 100) == pytest.approx(expected)
