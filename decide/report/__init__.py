"""The report and the dig list."""

from decide.report._documents import write_documents

__all__ = ["write_documents"]
