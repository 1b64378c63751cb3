"""The questions that a study can ask. To add one, write its class and list it here."""

from decide.questions._inspection import InspectionQuestion
from decide.questions._preventive import PreventiveQuestion
from decide.questions._question import Question, Work
from decide.questions._repair import RepairQuestion

#: By the study's table that asks each, in the order in which they are answered.
QUESTIONS: dict[str, type[Question]] = {
    "repair": RepairQuestion,
    "inspection": InspectionQuestion,
    "preventive": PreventiveQuestion,
}

__all__ = ["QUESTIONS", "Question", "Work"]
