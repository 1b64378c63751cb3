"""A corrosion model, translated into the arrays that kernels read."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import get_args

import numpy as np

from reliability._arrays import Floats, Integers, Records
from reliability._checks import MOST_VARIABLES
from reliability._compile import SOURCE_DIGEST
from reliability.evaluator._layout import (
    COLUMNS,
    ENTRY,
    MARGINAL,
    SMYS,
    TENSILE,
    YIELD,
    Physics,
    Scatter,
)
from reliability.evaluator._settings import LIMIT_COLUMNS, Counting, Settings, Settling
from reliability.models import (
    LEFT_OUT,
    PIPE_VARIABLES,
    CorrosionModel,
    GammaGrowth,
    LinearGrowth,
    SquareWaveGrowth,
)
from reliability.models._burst import compile_burst
from reliability.models._growth import LearnedGrowth, compile_growth, growth_variables, mean_rate
from reliability.variables import (
    Distribution,
    Shifted,
    Truncated,
    Variable,
    family_of,
    moments_of,
    needs_nominal,
    scatters,
)
from reliability.variables._imprecise import imprecise_in
from reliability.variables._quotient import Quotient
from reliability.variables._splines import PIECES, build_spline

Nominals = Mapping[str, Floats]

#: The results take up to 105 bytes for each year of a joint.
_MOST_DEFECT_YEARS = 50_000_000
#: Of one joint: its defects, and those times its years and random variables, at 80 bytes each.
_LARGEST_JOINT, _MOST_SCORES = 10_000, 25_000_000


class Program:
    """A model and its settings, checked against each other and ready to run on any defects."""

    def __init__(self, model: CorrosionModel, settings: Settings) -> None:
        if imprecise_in(model):
            raise ValueError("This needs a precise model. Give an imprecise one to BoundedProblem.")
        self.model, self.settings, self.source = model, settings, SOURCE_DIGEST
        form = settings.method == "form"
        if form:
            _require_form(model)
        # FORM takes a gamma process's total at each time as one variable (Gong 2017, eq. 4.15).
        self._staged = form and isinstance(model.growth, GammaGrowth)
        self.growth = LinearGrowth() if self._staged else model.growth
        rate = model.variables["depth_rate"]
        terms = growth_variables(self.growth, rate, settings.horizon)
        if clash := set(list(terms)[1:]) & set(COLUMNS):
            raise ValueError(f"The growth term '{clash.pop()}' needs a name of its own.")
        self.variables = {name: self._variable(name) for name in COLUMNS} | terms
        self._random = [name for name, variable in self.variables.items() if scatters(variable)]
        if len(self._random) > MOST_VARIABLES:
            raise ValueError(
                f"This growth takes {len(self._random):,} random variables, and the most is "
                f"{MOST_VARIABLES:,}. Shorten the horizon, or lower the pulse rate."
            )
        self._pivot = self._choose_pivot()
        self._fold_pressure()
        self._matrices = self._correlate()
        # Finished distributions are the same at every defect, so their splines are made once.
        finished = {
            name: v for name, v in self.variables.items() if scatters(v) and not family_of(v)
        }
        keys = {name: (id(v.distribution), v.low, v.high) for name, v in finished.items()}
        distinct = {keys[name]: variable for name, variable in finished.items()}
        self._splines = [_spline(variable.distribution, variable) for variable in distinct.values()]
        self._finished = {name: list(distinct).index(key) for name, key in keys.items()}
        self.burst_code, self.growth_code = compile_burst(model.burst), compile_growth(self.growth)

    @property
    def nominal_names(self) -> list[str]:
        """The columns that the defects must have."""
        names = (v.nominal or name for name, v in self.variables.items() if needs_nominal(v))
        sds = (v.sd for v in self.variables.values() if isinstance(v.sd, str))
        limits = LIMIT_COLUMNS if isinstance(self.settings, Settling) else ()
        return list(dict.fromkeys(("depth", "length", "wall", *names, *sds, *limits)))

    def check_size(self, joint_sizes: Integers) -> None:
        """Raise a ValueError if joints with so many defects would not fit in memory."""
        years, defects = self.settings.horizon + 1, int(joint_sizes.sum())
        if defects * years > _MOST_DEFECT_YEARS:
            raise ValueError(
                f"{defects:,} defects for {years} years are over {_MOST_DEFECT_YEARS:,} "
                "defect-years. Shorten the horizon, or take the line in parts."
            )
        most = min(_LARGEST_JOINT, _MOST_SCORES // (years * max(len(self._random), 1)))
        if joint_sizes.max(initial=0) > most:
            raise ValueError(
                f"A joint has {joint_sizes.max():,} defects, and this model and horizon allow "
                f"{most:,}. Check the joints' names, or shorten the horizon."
            )

    def physics(self) -> Physics:
        """The limit states."""
        pulses = self.model.pressure_pulses if "pressure" in self._random else None
        return Physics(
            burst=self.burst_code.address,
            growth=self.growth_code.address,
            leak_depth=float(self.model.leak_depth),
            burst_jump=float(self.model.burst.jump),
            split_burst=bool(self.model.split_burst),
            counting=get_args(Counting).index(self.settings.counting),
            pulse_rate=float(pulses.rate) if pulses else 0.0,
            regular_pulses=bool(pulses and pulses.regular),
        )

    def tabulate(self, nominals: Nominals) -> tuple[Scatter, Records]:
        """The scatter, and each variable's marginal by stage, defect and column.

        There is one stage, unless the marginals change with FORM's time step.
        """
        splines = list(self._splines)
        steps = self.settings.horizon * self.settings.form_steps
        shape = (steps + 1 if self._staged else 1, len(nominals["wall"]), len(self.variables))
        marginals = np.zeros(shape, MARGINAL)
        for column, (name, variable) in enumerate(self.variables.items()):
            if name in self._finished:
                marginals[:, :, column] = (0.0, 1.0, self._finished[name])
            else:
                marginals[:, :, column] = marginal_of(name, variable, nominals, splines)
        for column, name in (
            (YIELD, "yield_strength"),
            (SMYS, "yield_strength"),
            (TENSILE, "tensile_strength"),
        ):
            if name not in self.model.strengths:  # so that a formula which reads it fails aloud
                marginals["location"][:, :, column] = math.nan
        if self._staged and isinstance(growth := self.model.growth, GammaGrowth):
            for step in range(1, steps + 1):
                time = step / self.settings.form_steps
                rate = mean_rate(growth, self.variables["depth_rate"], 0, time)
                marginals[step, :, -1] = marginal_of("depth_rate", rate, nominals, splines)
        columns = [column for column, name in enumerate(self.variables) if name in self._random]
        scatter = Scatter(
            columns=np.array(columns, np.int64),
            splines=np.array(splines).reshape(-1, 4, PIECES),
            pivot=self._random.index(self._pivot) if self._pivot else -1,
            pivot_weight=math.sqrt(self._rho(self._pivot)) if self._pivot else 0.0,
            **self._matrices,
        )
        return scatter, marginals

    def _variable(self, name: str) -> Variable:
        strengths = self.model.strengths
        if name == "rate_by_depth":
            # What each mm of depth adds to the rate, which only a posterior knows.
            learned = isinstance(self.model.growth, LearnedGrowth)
            return Variable(nominal=name) if learned else Variable(mean=0.0)
        if name == "smys":
            known = "yield_strength" in strengths
            return Variable(nominal="yield_strength") if known else Variable(mean=1.0)
        unread = name.endswith("_strength") and name not in strengths
        if unread or (name == "depth_ratio" and not self.model.burst.average_depth):
            return Variable(mean=1.0)
        variable = self.model.variables.get(name, Variable(mean=LEFT_OUT.get(name)))
        if name in ("model_error", "depth_ratio") and needs_nominal(variable):
            # A ratio's nominal value is 1, so its bias is its mean.
            return replace(variable, mean=variable.bias or 1.0, bias=None)
        return variable

    def _rho(self, name: str) -> float:
        rho = self.variables[name].rho
        return float(name in (*PIPE_VARIABLES, "depth_ratio")) if rho is None else rho

    def _choose_pivot(self) -> str | None:
        coupled = {name for pair, rho in self.model.correlations.items() if rho for name in pair}
        if self.model.pressure_pulses and "pressure" in self._random:
            if "pressure" in coupled or self._rho("pressure") != 1:
                raise ValueError("A pulsing pressure must have rho = 1 and no correlations.")
            return "pressure"
        for name in ("model_error", "pressure") if self.settings.method == "is" else ():
            if name in self._random and name not in coupled and self._rho(name) > 0:
                return name
        return None

    def _fold_pressure(self) -> None:
        """Make the pivot the model error over the pressure, where only that ratio matters.

        The pressure's long tail is then integrated too, and no draw has to find it.
        """
        error, pressure = self.variables["model_error"], self.variables["pressure"]
        coupled = any("pressure" in pair for pair in self.model.correlations)
        if self._pivot != "model_error" or self.model.split_burst or coupled:
            return
        shared = self._rho("model_error") == self._rho("pressure") == 1
        uncut = all((v.low, v.high, v.shift) == (-math.inf, math.inf, 0) for v in (error, pressure))
        of_error, of_pressure = family_of(error), family_of(pressure)
        if not (shared and uncut and of_error and of_pressure and pressure.cov):
            return
        mean, sd = (float(moment[0]) for moment in moments_of(error, np.ones(1), np.ones(1)))
        if pressure.cov <= min(0.15, sd / mean) and not needs_nominal(error):
            ratio = Quotient(of_error(mean=mean, sd=sd), of_pressure(mean=1.0, sd=pressure.cov))
            self.variables["model_error"] = Variable(ratio)
            self.variables["pressure"] = replace(pressure, cov=0.0)
            self._random.remove("pressure")

    def _check_pair(self, pair: tuple[str, str]) -> None:
        if len(set(pair)) != 2:
            raise ValueError(f"A correlation needs two different variables, not {pair}.")
        for name in pair:
            if name not in self._random:
                raise ValueError(
                    f"The correlation of {' and '.join(pair)} needs two different variables that "
                    f"scatter, and {name} does not in this model. Give it a distribution, or "
                    f"remove the correlation. These scatter: {', '.join(self._random[:10])}."
                )

    def _correlate(self) -> dict[str, Records]:
        """Split each score into a part that the joint's defects share and a part of its own.

        A pair of variables has the same correlation in both parts. That reaches every
        correlation which a joint with many defects can have.
        """
        rho = np.array([self._rho(name) for name in self._random])
        weights = {"shared": np.sqrt(rho), "own": np.sqrt(1 - rho)}
        reach = sum(np.outer(weight, weight) for weight in weights.values())
        parts = np.eye(len(rho))
        for pair, correlation in self.model.correlations.items():
            self._check_pair(pair)
            one, two = (self._random.index(name) for name in pair)
            most = float(np.asarray(reach)[one, two])
            if not abs(correlation) <= most + 1e-12:
                raise ValueError(
                    f"{' and '.join(pair)} cannot have a correlation of {correlation} at every "
                    f"defect while their own rho are {rho[one]:g} and {rho[two]:g}; the most is "
                    f"{most:.3g}. Lower it, or bring those two rho closer together."
                )
            parts[one, two] = parts[two, one] = correlation / most if correlation else 0.0
        within = parts * reach
        if self._pivot:
            weights["shared"][self._random.index(self._pivot)] = 0.0
        matrices = {"within": within}
        for name, weight in weights.items():
            present = np.flatnonzero(weight)
            block = parts[np.ix_(present, present)] + 1e-10 * np.eye(len(present))
            root = np.zeros((len(rho), len(present)))
            try:
                root[present] = weight[present, None] * np.linalg.cholesky(block)
            except np.linalg.LinAlgError:
                raise ValueError("The correlations contradict each other. Lower them.") from None
            matrices |= {name: root @ root.T, f"{name}_root": root}
        drawn = matrices["shared"] + matrices["own"]
        varying, whiten = np.ix_(*[np.flatnonzero(np.diag(drawn))] * 2), np.zeros_like(drawn)
        whiten[varying] = np.tril(np.linalg.inv(np.linalg.cholesky(drawn[varying])))
        matrices |= {"whiten": whiten, "whitened_point": whiten @ drawn}
        matrices |= {f"{name}_change": matrices[name] @ whiten.T for name in weights}
        return {name: _sparse(matrix) for name, matrix in matrices.items()}


def _require_form(model: CorrosionModel) -> None:
    for unsupported, what in (
        (model.pressure_pulses, "a pressure that changes with time"),
        (isinstance(model.growth, SquareWaveGrowth), "square-wave growth"),
        (model.split_burst, "the split of bursts into large leaks and ruptures"),
    ):
        if unsupported:
            raise ValueError(f"FORM cannot follow {what}. Use the method 'is'.")


def _sparse(matrix: Floats) -> Records:
    """The entries column by column, so that a root can draw each column's normal once."""
    columns, rows = np.nonzero(matrix.T)
    return np.array(list(zip(rows, columns, matrix[rows, columns], strict=True)), ENTRY)


def _spline(distribution: Distribution, variable: Variable) -> Floats:
    cut = math.isfinite(variable.low) or math.isfinite(variable.high)
    return build_spline(
        Truncated(distribution, variable.low, variable.high) if cut else distribution
    )


def marginal_of(
    name: str, variable: Variable, nominals: Nominals, splines: list[Floats]
) -> Records:
    """One variable at every defect. Defects share a spline wherever the shape is the same."""
    wall = nominals["wall"]
    mean, sd = moments_of(variable, nominals.get(variable.nominal or name, wall), wall, nominals)
    marginal = np.zeros(len(wall), MARGINAL)
    family, cut = family_of(variable), math.isfinite(variable.low) or math.isfinite(variable.high)

    def number(standard: Distribution) -> int:
        splines.append(_spline(standard, variable))
        return len(splines) - 1

    if family is None and scatters(variable):
        marginal["scale"], marginal["spline"] = 1.0, number(variable.distribution)
    elif family is None or not scatters(variable):
        marginal["location"] = np.clip(mean, variable.low, variable.high)
    elif not (cut or family.positive):
        marginal["location"], marginal["scale"] = mean, sd
        marginal["spline"] = number(family(mean=0.0, sd=1.0))
    else:
        size = mean - variable.shift
        if family.positive and (size <= 0).any():
            raise ValueError(
                f"{name} is {family.__name__}, so its mean must be above {variable.shift:g} at "
                f"every defect, but is {mean.min():g} at one."
            )
        if cut:
            pairs, which = np.unique(size + 1j * sd, return_inverse=True)
            shapes = [Shifted(family(mean=p.real, sd=p.imag), variable.shift) for p in pairs]
            marginal["scale"], marginal["spline"] = 1.0, np.array([*map(number, shapes)])[which]
        else:
            covs, which = np.unique(np.round(sd / size, 12), return_inverse=True)
            marginal["location"], marginal["scale"] = variable.shift, size
            marginal["spline"] = np.array([number(family(mean=1.0, sd=c)) for c in covs])[which]
    return marginal
