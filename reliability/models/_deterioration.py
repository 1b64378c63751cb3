"""What any structure must tell about itself to have its inspections planned."""

from collections.abc import Mapping
from typing import Any, Protocol, runtime_checkable

from reliability._arrays import Floats
from reliability._kinds import require_kind

Values = Mapping[str, Floats]


@runtime_checkable
class Deterioration(Protocol):
    """A structure with a growing flaw.

    The methods get an array of times in years and, by name, an array of each variable. They
    return an array of that length; for several flaws, a row for each. For a repair criterion with
    a factor, add a method ``safety_factor`` of the same form.
    """

    @property
    def variables(self) -> Mapping[str, Any]:
        """For each name a distribution, ours or scipy's, or a number. They are independent."""

    def margin(self, years: Floats, values: Values) -> Floats:
        """Zero or less once the flaw has failed, if never repaired. It must not rise with time."""

    def size(self, years: Floats, values: Values) -> Floats:
        """What a tool looks for, in mm."""


def require_variables(owner: str, variables: Mapping[str, Any], names: tuple[str, ...]) -> None:
    """Raise a ValueError that names the owner, unless the variables have exactly these names."""
    require_kind("variables", variables, Mapping, "a mapping from names")
    faults = []
    if missing := set(names) - set(variables):
        faults.append(f"needs {', '.join(sorted(missing))}")
    if unknown := set(variables) - set(names):
        faults.append(f"does not know {', '.join(sorted(unknown))}")
    if faults:
        raise ValueError(f"{owner} {' and '.join(faults)} among its variables.")
