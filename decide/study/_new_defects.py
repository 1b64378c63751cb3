"""The table that describes defects which start later."""

from typing import Annotated

from pydantic import PlainValidator

from decide.study._fields import Section, number
from decide.study._variables import read_variable
from reliability import NewDefects, Variable


class NewDefectsSection(Section):
    rate: Annotated[float, number(1e-9, 1000, "It is the arrivals a year on one joint.")]
    exponent: Annotated[float, number(0, 5)] = 0.0
    length: Annotated[Variable, PlainValidator(lambda v: read_variable(v, "length", False))]

    @property
    def arrivals(self) -> NewDefects:
        return NewDefects(self.rate, self.length, exponent=self.exponent)
