"""A study's runs: read, checked and matched."""

import math
from collections.abc import Callable
from functools import cached_property
from itertools import combinations, pairwise
from typing import Any

import numpy as np
import pandas as pd

from decide._units import DAYS_A_YEAR
from decide._words import counted, listed
from decide.learning._learned import Learned
from decide.listing import Listing
from decide.matching import Matching, match_runs
from decide.study import Study
from decide.study._digs import FIELD_DEPTH, Digs, read_digs
from decide.study._document import Key
from decide.study._features import read_run
from decide.study._files import table_at
from decide.study._learn_schema import LearnSection, RunSection
from decide.study._sizing import sizing_from_variable
from decide.tables import without_folder
from reliability import (
    CorrosionModel,
    Runs,
    Sizing,
    Variable,
    WallShare,
    calibrate_tools,
    learn_growth,
)
from reliability._arrays import Integers
from reliability.inference import MOST_RUNS, Calibration, CorrectedRuns, GrowthPosterior
from reliability.variables import family_of, moments_of, needs_nominal, scatters

#: In mm a year, for a study with no plain rate of its own.
_USUAL_RATE = 0.2
#: In years. Over less, no tool can see growth.
_LEAST_GAP = 0.25
#: Of readings over _SHALLOW % of the wall, no two tools agree exactly on this share.
_COPIED, _SHALLOW = 0.8, 10


class History:
    """The ``[[earlier]]`` runs and the ``[listing]``, oldest first. Fitted on first use."""

    def __init__(
        self, study: Study, model: CorrosionModel, jobs: int, progress: Callable[[int, int], None]
    ) -> None:
        inputs, self._jobs, self._progress = study.inputs, jobs, progress
        self._study, self._model, self._section = study, model, inputs.learn or LearnSection()
        if inputs.listing is None or not inputs.earlier:
            remedy = "Give the last run as [listing], and at least one [[earlier]] run."
            raise study.error(("learn",), "Growth is learned from two runs or more", remedy)
        keyed: list[tuple[Key, RunSection]] = [
            (("earlier", n), run) for n, run in enumerate(inputs.earlier)
        ]
        self._runs = _in_order(study, [*keyed, (("listing",), inputs.listing)])
        self.names = _names(study, self._runs)
        self.listings: list[Listing] = [
            read_run(study, key, run, "keep") for key, run in self._runs
        ]
        self.years = np.array([_year(run.date) for _, run in self._runs])
        self._wall = float(self.listings[-1].features["wall_mm"].median())
        self._stated = [self._sizing(key, run) for key, run in self._runs]
        if (installed := self._section.installed) and _year(installed) >= self.years[0]:
            cause = "The pipe was laid after its first inspection"
            raise study.error(("learn", "installed"), cause, "Check the dates.")
        self._digs = self._read_digs()
        self.matching: Matching = match_runs(self.listings, self.names)
        self._require_new_readings()
        self._require_true_thresholds()
        self.calibration, self._calibrated = self._calibrate()

    @property
    def warnings(self) -> tuple[str, ...]:
        earlier = zip(self.names[:-1], self.listings, strict=False)
        read = (f"Run {name}: {text}" for name, run in earlier for text in run.warnings)
        return (*read, *self.matching.warnings, *(self._digs.warnings if self._digs else ()))

    @property
    def assumptions(self) -> dict[str, str]:
        runs, law = CorrectedRuns.of(self.runs), self._section.growth
        learned = f"each feature's posterior, from {counted(len(self.names), 'run')}"
        assumed = {"Growth": f"{law}, learned", "depth": learned, "depth_rate": learned}
        for place, (name, (_, run)) in enumerate(zip(self.names, self._runs, strict=True)):
            if place in self._calibrated:
                tool = "calibrated by digs"
            elif run.sizing:
                tool = "as stated"
            else:
                tool = "that of the variable depth"
            assumed[f"Run {name}"] = (
                f"{run.date}, {counted(len(self.listings[place].features), 'feature')}, from "
                f"{runs.thresholds[place]:.3g} % of the wall; sizing {tool}, with an sd of "
                f"{runs.sds[place]:.3g} % of the wall"
            )
            assumed[f"Listing of run {name}"] = without_folder(self.listings[place].file)
        return assumed | ({"Digs": without_folder(self._digs.file)} if self._digs else {})

    @cached_property
    def runs(self) -> Runs:
        sizing, bias_sd = list(self._stated), np.zeros(len(self.names))
        correlation = None
        if tools := self.calibration:
            sds, places = tools.sd, self._calibrated
            for place, sd, offset, slope in zip(
                places, sds, tools.offset, tools.slope, strict=True
            ):
                sizing[place] = Sizing(
                    WallShare(sd / 100), offset=WallShare(offset / 100), slope=slope
                )
            bias_sd[places] = sds / tools.slope / np.sqrt((~np.isnan(tools.readings)).sum(axis=0))
            if len(places) > 1:
                correlation = np.eye(len(sizing))
                correlation[np.ix_(places, places)] = tools.correlation
        return Runs(
            self.years,
            self.matching.depths,
            self.listings[-1].features["wall_mm"].to_numpy(),
            sizing,
            unreported=self.matching.unreported,
            thresholds=[
                math.nan if run.threshold is None else run.threshold for _, run in self._runs
            ],
            correlation=correlation,
            bias_sd=bias_sd,
        )

    @cached_property
    def posterior(self) -> GrowthPosterior:
        section = self._section
        return learn_growth(
            self.runs,
            section.growth,
            assumed_rate=self.assumed_rate or _USUAL_RATE,
            pipe_age=self.years[-1] - _year(section.installed) if section.installed else math.inf,
            max_sweeps=section.max_sweeps,
            seed=self._study.inputs.reliability.seed,
            jobs=self._jobs,
            progress=self._progress,
        )

    def places(self, rows: "pd.Series[Any]", horizon: int) -> Integers:
        """Where these rows of the last listing are in the posterior.

        A cluster has several rows, and takes the one that may be deepest at the horizon.
        """
        own, wall = self.posterior.defects, self.posterior.runs.wall
        reach = own["depth_pct_p95"] + horizon * own["depth_rate_mm_yr_p95"] * 100 / wall
        members = rows.reset_index(drop=True).explode().astype(int)
        places = pd.Index(self.listings[-1].features["row"]).get_indexer(pd.Index(members))
        order = np.argsort(reach.to_numpy()[places], kind="stable")
        worst = pd.Series(places, members.index).iloc[order].groupby(level=0).last()
        return np.asarray(worst, np.int64)

    def learned(self, rows: "pd.Series[Any]", horizon: int) -> Learned:
        """What was learned, for the features that a study assesses. See `places`."""
        features = self.listings[-1].features[["joint", "distance_m", "row", "depth_pct"]]
        features = features.rename(columns={"depth_pct": "reported_pct"}).reset_index(drop=True)
        own = self.posterior.to_frame()
        growth = pd.concat([features, own.pop("runs"), own], axis=1)
        return Learned(
            growth=growth.iloc[self.places(rows, horizon)].reset_index(drop=True),
            run_names=tuple(self.names),
            matching=self.matching,
            posterior=self.posterior,
            assumed_rate=self.assumed_rate,
            calibration=self.calibration,
            calibrated=tuple(self.names[place] for place in self._calibrated),
        )

    @property
    def assumed_rate(self) -> float | None:
        """The study's mean rate in mm a year, if it is one plain number."""
        rate = self._model.variables["depth_rate"].mean
        linear = self._model.growth.name in ("linear", "gamma")
        return rate if isinstance(rate, float) and rate > 0 and linear else None

    def _require_new_readings(self) -> None:
        """Depths that were copied would prove, with great confidence, that nothing grows."""
        for earlier, later in combinations(range(len(self.names)), 2):
            pairs = self.matching.depths[:, [earlier, later]]
            pairs = pairs[(pairs > _SHALLOW).all(axis=1)]
            if len(pairs) >= 4 and np.isclose(*pairs.T).mean() >= _COPIED:
                cause = f"Its depths are nearly all those of run {self.names[later]}"
                remedy = "Check the file and sheet, and that the vendor measured each run anew."
                raise self._study.error((*self._runs[earlier][0], "file"), cause, remedy)

    def _require_true_thresholds(self) -> None:
        for (key, run), listing in zip(self._runs, self.listings, strict=True):
            under = listing.features["depth_pct"] < (run.threshold or 0) - 1
            if under.sum() > 0.1 * len(under):
                cause = f"The run reports {counted(under.sum(), 'feature')} below it"
                raise self._study.error((*key, "threshold"), cause, "Lower it, or leave it out.")

    def _sizing(self, key: Key, run: RunSection) -> Sizing:
        if run.sizing and run.sizing.sd in (0, WallShare(0)):
            # Every error in a reading would pass for growth, or for the lack of it.
            remedy = 'No tool reads exactly. Give its sd, like sd = "7.8 %wall".'
            raise self._study.error((*key, "sizing"), "The tool has no scatter", remedy)
        if run.sizing:
            return run.sizing
        depth = self._model.variables.get("depth", Variable())
        if not (family_of(depth) and scatters(depth) and needs_nominal(depth)):
            remedy = (
                'Add it, like sizing = "7.8 %wall", or give the variable depth a bias and an sd.'
            )
            raise self._study.error((*key, "sizing"), "The tool's scatter is not known", remedy)
        typical = self.listings[-1].features["depth_pct"].median() / 100 * self._wall
        sd = moments_of(depth, np.array([typical]), np.array([self._wall]))[1]
        return sizing_from_variable(WallShare(float(sd[0]) / self._wall), depth.bias)

    def _read_digs(self) -> Digs | None:
        if not (digs := self._section.digs):
            return None
        return read_digs(
            table_at(self._study, ("learn", "digs"), digs, *FIELD_DEPTH), self.names, self._wall
        )

    def _calibrate(self) -> tuple[Calibration | None, list[int]]:
        if not (digs := self._digs):
            return None, []
        places = np.flatnonzero(~np.isnan(digs.readings).all(axis=0)).tolist()
        seed = self._study.inputs.reliability.seed
        try:
            tools = calibrate_tools(
                digs.field, digs.readings[:, places], field_sd=digs.field_sd, seed=seed
            )
        except ValueError as error:
            cause, _, remedy = str(error).partition(". ")
            raise self._study.error(("learn", "digs"), cause, remedy) from None
        return tools, places


def _year(date: Any) -> float:
    return float(date.toordinal() / DAYS_A_YEAR)


def _in_order(study: Study, runs: list[tuple[Key, RunSection]]) -> list[tuple[Key, RunSection]]:
    if len(runs) > MOST_RUNS:
        raise study.error(("earlier",), f"There are over {MOST_RUNS} runs", "Leave out the oldest.")
    for key, run in runs:
        if run.date is None:
            remedy = "Growth needs the time between runs. Add it, like date = 2015-05-06."
            raise study.error((*key, "date"), "The run has no date", remedy)
    ordered = [*sorted(runs[:-1], key=lambda run: _year(run[1].date)), runs[-1]]
    for (key, one), (_, two) in pairwise(ordered):
        if _year(two.date) - _year(one.date) < _LEAST_GAP:
            cause = f"The run of {one.date} is not at least three months before that of {two.date}"
            raise study.error((*key, "date"), cause, "Check the dates. [listing] is the last run.")
    return ordered


def _names(study: Study, runs: list[tuple[Key, RunSection]]) -> list[str]:
    """A run's own name, or else its year; or its date, if years repeat."""
    for width in (4, 10):
        names = [run.name or str(run.date)[:width] for _, run in runs]
        if len(set(names)) == len(names):
            return names
    raise study.error(("earlier",), f"Runs share a name: {listed(names)}", "Give each its own.")
