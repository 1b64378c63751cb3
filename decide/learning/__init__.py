"""From a line's repeated inspections to each feature's posterior depth and rate."""

from decide.learning._changes import with_changes
from decide.learning._history import History
from decide.learning._learned import Learned

__all__ = ["History", "Learned", "with_changes"]
