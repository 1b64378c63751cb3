"""The examples of Pesinis (2018), against values recomputed independently from their inputs."""

from functools import cache

import numpy as np
import pesinis
import pytest

from problems import PreventiveModel, Segment, averaged_repairs
from reliability import (
    RepairCriterion,
    Settings,
    Sizing,
    Tool,
    WallShare,
    corrosion_life,
    evaluate_joints,
)
from reliability.lives._corrosion import newborn

#: Times, and overall reliability in years 50 and 100.
PLANS = {
    "baseline": ([36.99, 39.80, 45.33, 77.04, 81.98, 90.66], [0.8243, 0.6523]),
    "I": ([32.79, 35.16, 39.80, 68.15, 72.32, 79.60], [0.8238, 0.6259]),
    "II": ([41.98, 45.33, 51.98, 87.62, 93.53], [0.8397, 0.6766]),
    "V": ([32.64, 35.00, 39.61, 67.84, 71.98, 79.22], [0.9099, 0.7944]),
    "VI": ([29.04, 31.04, 34.92, 60.23, 63.73, 69.84, 92.44, 97.14], [0.9532, 0.8624]),
}


@cache
def one_defect():
    """The arrival rate does not enter one defect's curve, so the scenarios share it."""
    born = newborn(pesinis.model_36(), pesinis.defects_36(), pesinis.PIPE_36)
    return evaluate_joints(*born, Settings(horizon=100, target_cov=0.03))


def life(rate=pesinis.SCENARIOS["baseline"].arrival_rate):
    arguments = pesinis.model_36(), pesinis.defects_36(rate), pesinis.PIPE_36, 100
    return corrosion_life(*arguments, evaluate=lambda *_: one_defect())


@pytest.mark.long
def test_one_defect_and_its_segment():
    ages, defect, segment = [20, 30, 40, 50, 60, 80], one_defect(), life()
    failed = [0.00568, 0.02563, 0.05859, 0.09911, 0.14274, 0.22931]
    errors = np.hypot(defect.standard_error("burst")[0, ages], 1e-5)
    assert (abs(defect.probability("burst")[0, ages] - failed) < 3 * errors).all()
    reliability = [0.99929, 0.98975, 0.94732, 0.84053, 0.65671, 0.21908]
    errors = np.hypot(np.interp(ages, segment.ages, segment.standard_error), 2e-5)
    assert (abs(segment.survival(ages) - reliability) < 3 * errors).all()


@pytest.mark.long
@pytest.mark.parametrize("scenario", PLANS)
def test_example_3_6(scenario):
    (rate, _, threshold), (times, overall) = pesinis.SCENARIOS[scenario], PLANS[scenario]
    plan = PreventiveModel([Segment("A", life(rate), count=3)], 100).plan(threshold, "cyclic")
    # The hazard has an error of up to 1 % and grows as the fifth power of age.
    assert plan.times == pytest.approx(times, rel=0.004)
    assert plan.overall([50, 100]) == pytest.approx(overall, abs=0.002)


def test_the_published_baseline():
    plan = PreventiveModel([Segment("A", life(), count=3)], 100).plan(0.9, "cyclic")
    assert (round(plan.times[0]), len(plan.times)) == (37, 6)
    assert plan.overall([50, 100]) == pytest.approx([0.83, 0.65], abs=0.01)


def inspected(**options):
    arguments = pesinis.model_35(), pesinis.DEFECTS_35, pesinis.PIPE_35
    terms = {"interval": pesinis.INTERVAL, "horizon": pesinis.HORIZON} | options
    return averaged_repairs(*arguments, **terms)


@pytest.mark.long
def test_example_3_5_repairs_in_year_50():
    repairs = inspected(first_birth=pesinis.FIRST_BIRTH)
    assert repairs.times.tolist() == [50]
    found = repairs.inspections.set_index("time")
    assert found["depth"][[40, 50]].tolist() == pytest.approx([3.065, 3.737], abs=0.005)
    assert found["burst"][50] == pytest.approx(13.51, abs=0.02)
    segment = life()
    plan = repairs.plan(segment)
    assert plan.conditional([40, 90]) == pytest.approx(segment.survival([40, 40]))
    assert plan.overall(90) == pytest.approx(segment.survival(50) * segment.survival(40))


@pytest.mark.long
def test_either_criterion_calls_a_repair_and_the_cycle_repeats():
    # In year 30 the mean depth is 2.4 mm and the burst pressure 15.0 MPa; in year 20, 1.6 and 15.6.
    short = {"first_birth": pesinis.FIRST_BIRTH, "horizon": 65}
    assert inspected(criterion=RepairCriterion(factor=15.3 / 5.51), **short).times.tolist() == [
        30,
        60,
    ]
    assert inspected(tool=Tool(depth=Sizing(offset=1.5)), **short).times.tolist() == [30, 60]
    assert (
        inspected(
            criterion=RepairCriterion(factor=1.39, depth=WallShare(0.9)), **short
        ).times.tolist()
        == []
    )
