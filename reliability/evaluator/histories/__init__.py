"""Weighted histories of a structure, on which any inspection policy can be priced."""

from reliability.evaluator.histories._line import CorrodingLine
from reliability.evaluator.histories._part import PLAIN_SHARE, Practice
from reliability.evaluator.histories._sampler import Histories, HistorySampler, Request, Structure

__all__ = [
    "PLAIN_SHARE",
    "CorrodingLine",
    "Histories",
    "HistorySampler",
    "Practice",
    "Request",
    "Structure",
]
