"""Decide: from inspection data to the cheapest plans that keep a pipeline safe enough."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from decide._clash import require_own_reliability
from decide._errors import InputError

if TYPE_CHECKING:
    from decide._draft import draft_study
    from decide.listing import read_listing
    from decide.matching import match_runs
    from decide.results import Comparison, Result, compare
    from decide.study import Study, load

__all__ = [
    "Comparison",
    "InputError",
    "Result",
    "Study",
    "compare",
    "draft_study",
    "load",
    "match_runs",
    "read_listing",
]

_HOMES = {
    "Study": "study",
    "load": "study",
    "draft_study": "_draft",
    "match_runs": "matching",
    "read_listing": "listing",
}


def __getattr__(name: str) -> Any:
    # Loading on first use keeps numba out of `decide --help`.
    if name not in __all__:
        raise AttributeError(f"module 'decide' has no attribute '{name}'")
    require_own_reliability()
    return getattr(import_module(f"decide.{_HOMES.get(name, 'results')}"), name)
