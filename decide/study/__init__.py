"""Study files: reading and checking them, and turning them into models."""

from decide._clash import require_own_reliability

require_own_reliability()

from decide.study._study import BASE, Study, load  # noqa: E402

__all__ = ["BASE", "Study", "load"]
