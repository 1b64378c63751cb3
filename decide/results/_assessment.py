"""What is known of a line before any plan is made."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from decide._words import name_some
from decide.screening import Forecast
from reliability import JointProbabilities
from reliability._arrays import Floats


@dataclass(frozen=True, eq=False)
class Check:
    """What was understood of a study.

    Attributes
    ----------
    features, joints
        How many are to be assessed.
    columns
        The listing's header and unit for each meaning.
    set_aside
        The listing's other rows, counted by reason.
    has_line
        False if the study has neither defects nor their probabilities, and needs none.
    """

    features: int
    joints: int
    columns: Mapping[str, str]
    set_aside: Mapping[str, int]
    assumptions: Mapping[str, str]
    warnings: tuple[str, ...]
    has_line: bool = True


@dataclass(frozen=True, eq=False)
class Assessment:
    """Features and failure probabilities, with the columns of their result files.

    Where the planner brought the probabilities, there are no features, evaluation or forecast.
    The ``other_anomalies`` are all that are not corrosion. A repair plan adds their deadlines, the
    ``others_to_dig`` among them, and the ``uncorroded_joints`` that it digs. None of these has a
    probability.
    """

    features: pd.DataFrame
    probabilities: pd.DataFrame
    horizon: int
    evaluation: JointProbabilities | None = field(default=None, repr=False)
    forecast: Forecast | None = field(default=None, repr=False)
    warnings: tuple[str, ...] = ()
    other_anomalies: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    others_to_dig: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    uncorroded_joints: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)

    def curve(self, column: str) -> Floats:
        """A column of the probabilities, with a row for each joint and a column for each year.

        A joint without corrosion has no chance of failing by it, and no ratio.
        """
        curve = self.probabilities[column].to_numpy(float).reshape(-1, self.horizon + 1)
        blank = np.nan if column.startswith(("fpr", "erf")) else 0.0
        return np.pad(curve, ((0, len(self.uncorroded_joints)), (0, 0)), constant_values=blank)

    @cached_property
    def anomalies(self) -> pd.DataFrame:
        """The features and then the other anomalies to dig, each with its ``kind``."""
        features = self.features.assign(kind="corrosion")
        if self.others_to_dig.empty:
            return features
        others = self.others_to_dig.assign(immediate=False, members=1)
        return pd.concat([features, others], ignore_index=True)[features.columns]

    @cached_property
    def joints(self) -> pd.DataFrame:
        """Each ``joint``: ``distance_m`` of its first feature, ``features`` and ``immediate``."""
        start = self.probabilities.iloc[:: self.horizon + 1]
        groups = self.features.groupby("joint", sort=False)["distance_m"]
        corroded = pd.DataFrame(
            {
                "joint": start["joint"].to_numpy(),
                "distance_m": groups.min().reindex(start["joint"]).to_numpy(float),
                "features": groups.size().reindex(start["joint"], fill_value=0).to_numpy(),
                "immediate": (start["status"] == "immediate").to_numpy(),
            }
        )
        if self.uncorroded_joints.empty:
            return corroded
        added = self.uncorroded_joints.assign(features=0, immediate=False)
        return pd.concat([corroded, added], ignore_index=True)


def assessment_of(
    features: pd.DataFrame, others: pd.DataFrame, evaluation: JointProbabilities, grown: Forecast
) -> Assessment:
    """Flag the features that may fail at once, and warn of probabilities that missed the target."""
    settings, probabilities = evaluation.settings, evaluation.to_frame()
    immediate = evaluation.at_once >= settings.immediate
    # Many lesser defects can add up to an immediate joint; its worst one then stands for it.
    one, two = (evaluation.governing(mode)[evaluation.immediate, 0] for mode in ("leak", "burst"))
    immediate[np.where(evaluation.at_once[one] > evaluation.at_once[two], one, two)] = True
    status = (
        probabilities["status"].to_numpy().reshape(len(evaluation.joints), settings.horizon + 1)
    )
    cases = {
        f"may fail at once, with a probability of {100 * settings.immediate:g} % or more, and are "
        "flagged as immediate": evaluation.immediate,
        "have a probability that missed target_cov; raise [reliability] max_samples": (
            status == "unconverged"
        ).any(axis=1),
        "have an upper bound in place of an annual probability, as no draw failed that way or "
        "none still stood": (status == "upper-bound").any(axis=1),
        "were sampled, because FORM could not be trusted with them": (
            (evaluation.histories > 0) & ~evaluation.settled & (settings.method == "form")
        ),
    }
    warnings = tuple(
        f"Joints that {case}: joint {name_some(evaluation.joints[joints])}."
        for case, joints in cases.items()
        if joints.any()
    )
    erf, joints = grown.erf(grown.fpr), pd.factorize(features["joint"])[0]
    features = features.assign(immediate=immediate, fpr=grown.fpr[:, 0], erf=erf[:, 0])
    lowest, highest = np.full(status.shape, np.inf), np.zeros(status.shape)
    np.minimum.at(lowest, joints, grown.fpr)
    np.maximum.at(highest, joints, erf)
    probabilities = probabilities.assign(fpr=lowest.ravel().round(4), erf=highest.ravel().round(4))
    first = ["row", "kind", "label", "joint", "distance_m", "depth_pct", "length_mm", "width_mm"]
    others = others[[*first, *others.columns.drop(first)]]
    others = others.assign(deadline=pd.Series(index=others.index, dtype="Int64"), clause="")
    return Assessment(
        features, probabilities, settings.horizon, evaluation, grown, warnings, others
    )
