"""How failure probabilities are to be computed."""

import math
from dataclasses import dataclass
from typing import Literal, get_args

from reliability._kinds import require_numbers

Method = Literal["is", "form", "mc"]
Counting = Literal["continuous", "yearly", "yearly-burst-first"]

LONGEST_HORIZON = 200
LEAST_FLOOR = 1e-20
#: An estimate is clear of a limit at so many standard errors. Sampling for that ends at this error,
#: as a share of the limit.
CLEARANCE, FINEST_COV = 4.0, 0.0025
#: The error that one joint may bring to a sum, as a share of the sum's limit.
SHARE_OF_SUM = 0.01
LIMIT_COLUMNS = ("annual leak limit", "annual burst limit")


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The method of the joint evaluator, and its accuracy.

    Parameters
    ----------
    horizon
        Years after the inspection.
    method
        Importance sampling, FORM or plain Monte Carlo.
    target_cov, floor
        Sampling goes on until each annual probability above ``floor`` has a standard error of at
        most ``target_cov`` times itself.
    max_samples
        Histories for one year of one joint. Where more are needed, the status is unconverged.
    counting
        How sampling settles the race between leak and burst. ``continuous`` counts a history
        once, in the mode that it reaches first. The others look only at year ends, and serve to
        reproduce a source: ``yearly`` counts both modes (Gong 2017), and ``yearly-burst-first``
        the burst (Al-Amin 2012).
    form_steps
        FORM's time steps a year. It counts a joint that crosses both limits within one step in
        both modes (Gong 2017, eq. 4.11), so more steps count less twice.
    immediate
        A joint or defect is flagged when its probability of failing at once is this or more.
    """

    horizon: int = 5
    method: Method = "is"
    target_cov: float = 0.05
    floor: float = 1e-8
    seed: int = 1
    max_samples: int = 1_000_000
    counting: Counting = "continuous"
    form_steps: int = 1
    immediate: float = 0.01

    def __post_init__(self) -> None:
        for name, choices in (("method", Method), ("counting", Counting)):
            if getattr(self, name) not in get_args(choices):
                raise ValueError(f"{name} must be one of: {', '.join(get_args(choices))}.")
        for name, kind, least, most in (
            ("horizon", int, 1, LONGEST_HORIZON),
            ("seed", int, 0, 2**63 - 1),
            ("max_samples", int, 1000, 10**9),
            ("form_steps", int, 1, 52),
            ("target_cov", float, 1e-4, 1),
            ("floor", float, LEAST_FLOOR, 0.1),
            ("immediate", float, 1e-12, 1),
        ):
            value = getattr(self, name)
            require_numbers(**{name: value})
            if not least <= value <= most or kind(value) != value:
                noun = "a whole number" if kind is int else "a number"
                raise ValueError(f"{name} must be {noun} from {least:g} to {most:g}, not {value}.")
            object.__setattr__(self, name, kind(value))


class Screening(Settings):
    """Importance sampling makes few draws, from the same random numbers for every joint and model.

    The values are rough, but change smoothly with the inputs, as a search needs.
    """


@dataclass(frozen=True, kw_only=True)
class Settling(Settings):
    """Sampling also goes on until each probability is clear of its limit, or a cap is reached.

    The defects carry their joint's limits in the ``LIMIT_COLUMNS``; 1 stands for none.

    Parameters
    ----------
    limit_at_once
        Of the probability of a leak or a burst at time 0.
    sum_limits
        Of the sums of the annual leak and burst probabilities over several joints.
    """

    limit_at_once: float = 1.0
    sum_limits: tuple[float, float] = (math.inf, math.inf)
