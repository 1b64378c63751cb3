"""A structure that is quick to inspect, for the tests of problems."""

from reliability import LogNormal


class Liner:
    def __init__(self):
        self.variables = {"rate": LogNormal(mean=0.6, cov=0.4)}

    def size(self, years, values):
        return values["rate"] * years

    def margin(self, years, values):
        return 10 - self.size(years, values)
