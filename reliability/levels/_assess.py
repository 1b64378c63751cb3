"""The four levels of Opeyemi (2016), section 5.3."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial, reduce
from numbers import Real

import pandas as pd

from reliability._doubts import already_checked, report
from reliability._kinds import require_kind, require_numbers
from reliability.evaluator import (
    LONGEST_HORIZON,
    JointBounds,
    JointProbabilities,
    Settings,
    check_defects,
    evaluate_joints,
    everywhere,
    mean_growth,
)
from reliability.evaluator._joints import nominal_rows
from reliability.levels._factors import PartialFactors, factored_pressure
from reliability.levels._result import Level, Levels, Verdict
from reliability.models import BURST_MODELS, BurstModel, CorrosionModel
from reliability.models._plausible import out_of_range, pipe_doubts, require_between
from reliability.variables import Box, needs_nominal

#: From the mildest to the gravest. A level reports the gravest that applies.
_STATUSES = ("ok", "upper-bound", "unconverged", "out-of-range", "leaked")
#: The standard errors by which a probability must clear its limit.
_CLEARANCE = 3
_LEAST_LIMIT = 1e-15
_NOMINALS = ("diameter", "wall", "pressure", "tensile_strength", "depth", "length")


def assess_levels(
    defect: Mapping[str, float],
    model: CorrosionModel,
    *,
    safety_factor: float,
    factors: PartialFactors,
    max_probability: float,
    years: int = 0,
    settings: Settings | None = None,
) -> Levels:
    """One defect, judged deterministically, by partial factors, by probability and by its bounds.

    The levels are those of Opeyemi (2016), section 5.3. The probability is cumulative: that of a
    leak or a burst at any time up to ``years``, time 0 included. It is not an annual one.

    Parameters
    ----------
    defect
        The nominal ``diameter``, ``wall``, ``depth`` and ``length`` in mm; and in MPa the
        ``pressure``, the ``tensile_strength`` and, if the burst model reads it, ``yield_strength``.
    model
        The last level takes the whole range of its imprecise inputs, and the others their middle.
    safety_factor
        The nominal burst pressure must exceed this many times the pressure. The source takes 1.
    factors
        For the second level, which takes DNV's formula whatever the model's.
    max_probability
        The limit of the last two levels.
    years
        Whole years after the defect was measured.
    settings
        How the probabilities are sampled. Its horizon is not used.

    Examples
    --------
    >>> from reliability import Variable, Weibull
    >>> defect = {"diameter": 500, "wall": 8, "depth": 4, "length": 30, "pressure": 2,
    ...           "yield_strength": 400, "tensile_strength": 500}
    >>> model = CorrosionModel({"depth_rate": Variable(Weibull, mean=0.3, cov=0.5)})
    >>> factors = PartialFactors(model_factor=0.8, depth_factor=1.1, fractile_factor=1,
    ...                          relative_depth_sd=0.05, depth_rate_sd=0.15)
    >>> levels = assess_levels(
    ...     defect, model, safety_factor=1.25, factors=factors, max_probability=1e-3, years=5
    ... )
    >>> levels.deterministic.verdict, levels.probabilistic.verdict
    ('acceptable', 'unacceptable')
    """
    settings = settings or Settings()
    _check_terms(safety_factor, max_probability, years, settings)
    require_kind("model", model, CorrosionModel, "a CorrosionModel")
    require_kind("factors", factors, PartialFactors, "PartialFactors")
    years, box = int(years), Box.of(model)
    middle = box.at(box.middle)
    table = _checked_table(defect, middle)
    evaluate = already_checked()(partial(evaluate_joints, jobs=1))
    settings = replace(
        settings,
        horizon=max(years, 1),
        # Sampling aims at no accuracy below the floor, so the limit must lie well above it.
        floor=min(settings.floor, max_probability / 100),
        # The flag would hide whether year 0 converged.
        immediate=1.0,
    )

    def sizes(case: CorrosionModel) -> tuple[float, float]:
        depths, lengths = mean_growth(table, case, settings.horizon)
        return float(depths[0, years]), float(lengths[0, years])

    def condition(case: CorrosionModel, burst: BurstModel) -> str:
        depth = sizes(case)[0]
        if depth / defect["wall"] >= case.leak_depth - 1e-9:
            return "leaked"
        return "ok" if burst.holds(depth, defect["wall"]) else "out-of-range"

    def by_probability(case: CorrosionModel, found: JointProbabilities) -> Level:
        return _probability_level(found, years, max_probability, condition(case, case.burst))

    depth, length = sizes(middle)
    deterministic = _pressure_level(
        float(middle.nominal_burst(defect, depth, length)),
        safety_factor * defect["pressure"],
        condition(middle, middle.burst),
    )
    partial_factors = _pressure_level(
        factored_pressure(factors, defect, depth, length, years),
        defect["pressure"],
        condition(middle, BURST_MODELS["dnv"]),
    )
    found = evaluate(table, model, settings)
    if isinstance(found, JointBounds):
        # Leak and burst peak at different points, so their sum is bounded point by point.
        points = dict(everywhere(found))
        # The search follows probabilities, and may pass by where a formula ceases to hold.
        for at in box.corners(lambda at: [sizes(box.at(at))[0] / box.at(at).leak_depth]):
            if at not in points:
                points[at] = evaluate(table, box.at(at), settings)
        cases = {at: by_probability(box.at(at), one) for at, one in points.items()}
        probabilistic, imprecise = cases[box.middle], _over([*cases.values()])
    else:
        probabilistic = by_probability(model, found)
        imprecise = Level(None, max_probability, "not assessed", "no-range")
    return Levels(years, depth, length, deterministic, partial_factors, probabilistic, imprecise)


def _check_terms(
    safety_factor: float, max_probability: float, years: int, settings: Settings
) -> None:
    require_kind("settings", settings, Settings, "a Settings")
    require_numbers(safety_factor=safety_factor, max_probability=max_probability, years=years)
    if not 1 <= safety_factor < math.inf:
        raise ValueError(
            f"safety_factor is burst over operating pressure. Give 1 or more, not {safety_factor}."
        )
    if not _LEAST_LIMIT <= max_probability < 1:
        raise ValueError(
            f"max_probability must be at least {_LEAST_LIMIT:g} and below 1, not {max_probability}."
        )
    if years not in range(LONGEST_HORIZON + 1):
        raise ValueError(f"years must be a whole number from 0 to {LONGEST_HORIZON}, not {years}.")
    if settings.method == "form":
        raise ValueError("FORM's error is unknown, so it gives no verdict. Use the method 'is'.")


def _checked_table(defect: Mapping[str, float], model: CorrosionModel) -> pd.DataFrame:
    names = list(dict.fromkeys((*_NOMINALS, *model.strengths)))
    if absent := [name for name in names if name not in defect]:
        raise ValueError(f"The defect needs these nominal values too: {', '.join(absent)}.")
    for name in names:
        if not isinstance(defect[name], Real):
            raise TypeError(
                f"The defect's {name} must be one number, not {defect[name]!r}. "
                "Give scatter and ranges in the model's variables."
            )
    table = pd.DataFrame([{**defect, "joint": 1}], index=["to assess"])
    nominal_rows(table, names)
    # The first two levels read nominal values that the model's variables may not. A defect
    # somewhat past the wall has a verdict too: it has leaked.
    nominals = {name: defect[name] for name in names}
    report(d for d in pipe_doubts(nominals, walls_deep=2) if d.impossible or d.name == "depth")
    require_between("length", defect["length"], 1, 50_000, "mm")
    rate = model.variables["depth_rate"]
    agrees = isinstance(rate.mean, Real) and math.isclose(rate.mean, defect.get("depth_rate", 0))
    if "depth_rate" in defect and not (needs_nominal(rate) or agrees):
        raise ValueError("The model's depth_rate has its own mean. Leave it out of the defect.")
    check_defects(table.assign(depth=min(defect["depth"], defect["wall"])), model, "The defect")
    if "tensile_strength" not in model.strengths:
        report(out_of_range({"tensile_strength": defect["tensile_strength"]}))
    return table


def _verdict(passes: bool, fails: bool, status: str) -> Verdict:
    if fails or status == "leaked":
        return "unacceptable"
    return "acceptable" if passes and status in ("ok", "upper-bound") else "undecided"


def _pressure_level(pressure: float, limit: float, status: str) -> Level:
    verdict = _verdict(pressure > limit, pressure <= limit, status)
    return Level(pressure, float(limit), verdict, status)


def _probability_level(found: JointProbabilities, years: int, limit: float, status: str) -> Level:
    # A cumulative probability is built from every year before it.
    so_far = found.to_frame().iloc[: years + 1]
    sampled = so_far["status"].replace("immediate", "ok")
    status = max(status, *sampled, key=_STATUSES.index)
    last = so_far.iloc[-1]
    probability = min(float(last["leak"] + last["burst"]), 1.0)
    # The sum of the errors holds however the two are correlated.
    error = float(last["leak_se"] + last["burst_se"])
    margin = _CLEARANCE * error
    # Where no draw failed, only the annual probabilities are sure to hold the bound on it.
    annual = (so_far["annual_leak"] + so_far["annual_burst"]).clip(upper=1)
    at_once = so_far["leak"].iloc[0] + so_far["burst"].iloc[0]
    at_most = max(probability, _any_of([at_once, *annual]))
    verdict = _verdict(at_most + margin <= limit, probability - margin > limit, status)
    return Level(probability, limit, verdict, status, error)


def _any_of(chances: Iterable[float]) -> float:
    """1 - product(1 - chance), without the loss of small chances to rounding."""
    return reduce(lambda total, chance: total + (1 - total) * chance, chances, 0.0)


def _over(cases: list[Level]) -> Level:
    """The imprecise level, from the probabilistic one at points across the inputs' range."""
    least, most = (pick(cases, key=lambda case: case.value or 0.0) for pick in (min, max))
    verdicts = {case.verdict for case in cases}
    verdict: Verdict = most.verdict if len(verdicts) == 1 else "undecided"
    if {"acceptable", "unacceptable"} <= verdicts:
        verdict = "depends"
    unseen = least.status == "upper-bound" and least.standard_error == least.value
    status = max((case.status for case in cases), key=_STATUSES.index)
    return replace(
        most,
        verdict=verdict,
        status=status,
        # Where no draw failed, the value is an upper bound with an error of its own size.
        lower=0.0 if unseen else least.value,
        lower_standard_error=least.standard_error,
    )
