"""One section of the page."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Section:
    """``name`` is both the anchor and the template, which sees ``values`` as ``this``."""

    name: str
    title: str
    values: dict[str, Any]
