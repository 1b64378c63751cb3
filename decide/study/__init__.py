"""Study files: reading and checking them, and turning them into models."""

from decide.study._study import BASE, Study, load

__all__ = ["BASE", "Study", "load"]
