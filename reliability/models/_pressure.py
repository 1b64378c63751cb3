"""Pressure that changes with time."""

from dataclasses import KW_ONLY, dataclass

from reliability._kinds import require_flags, require_numbers


@dataclass(frozen=True)
class PressurePulses:
    """Pressure as a train of independent pulses, each drawn from the ``pressure`` variable.

    Regular pulses are the Ferry-Borges process; irregular ones, with exponential lengths, are
    the Poisson square wave (Pesinis 2018, section 3.2.2). ``rate`` is the pulses a year.
    """

    rate: float = 1.0
    _: KW_ONLY
    regular: bool = True

    def __post_init__(self) -> None:
        require_numbers(rate=self.rate)
        require_flags(regular=self.regular)
        if not 0 < self.rate <= 366:
            raise ValueError(f"The pulse rate must be above 0 and at most 366, not {self.rate}.")
