"""The questions that a study can ask. To add one, write its classes and list them here."""

from decide.questions._bounded_policies import BoundedInspectionQuestion, BoundedPreventiveQuestion
from decide.questions._bounded_repair import BoundedRepairQuestion
from decide.questions._inspection import InspectionQuestion
from decide.questions._preventive import PreventiveQuestion
from decide.questions._question import Question, Work
from decide.questions._repair import RepairQuestion

#: By the study's table that asks each, in the order in which they are answered: for precise
#: inputs, and for imprecise ones.
QUESTIONS: dict[str, tuple[type[Question], type[Question]]] = {
    "repair": (RepairQuestion, BoundedRepairQuestion),
    "inspection": (InspectionQuestion, BoundedInspectionQuestion),
    "preventive": (PreventiveQuestion, BoundedPreventiveQuestion),
}

__all__ = ["QUESTIONS", "Question", "RepairQuestion", "Work"]
