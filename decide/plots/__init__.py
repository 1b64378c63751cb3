"""The report's plots. Each function returns a new matplotlib Figure, and none uses pyplot."""

from decide.plots._front import repair_front
from decide.plots._growth import growth_along_line
from decide.plots._inspection import inspection_costs, inspection_front, inspection_risk
from decide.plots._line import risk_along_line
from decide.plots._preventive import preventive_front, saw_tooth
from decide.plots._scenarios import scenario_costs
from decide.plots._spend import spend
from decide.plots._sweep import sweep
from decide.plots._unity import unity

__all__ = [
    "growth_along_line",
    "inspection_costs",
    "inspection_front",
    "inspection_risk",
    "preventive_front",
    "repair_front",
    "risk_along_line",
    "saw_tooth",
    "scenario_costs",
    "spend",
    "sweep",
    "unity",
]
