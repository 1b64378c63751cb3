"""The benchmark's joints in OpenTURNS, set up for speed.

It gets symbolic functions, Abdo-Rackwitz and warm starts. It solves each mode alone, which is less
work than their competition, and samples only where FORM is above Decide's floor of 1e-8.
"""

import time

import openturns as ot

NAMES = ["t", "su", "p", "xi", "d0", "l0", "gl", "gd", "year"]
DEPTH, LENGTH = "(d0 + gd * year)", "(l0 + gl * year)"
SPREAD = f"exp(-0.157 * {LENGTH} / sqrt(508 * max(t - {DEPTH}, 1e-6) / 2))"
MARGINS = [
    ot.SymbolicFunction(NAMES, [f"0.8 * t - {DEPTH}"]),
    ot.SymbolicFunction(NAMES, [f"xi * 2 * t * su / 508 * (1 - {DEPTH} / t * (1 - {SPREAD})) - p"]),
]


def probabilities(depth: float, length: float, rate: float, sample: bool) -> list[float]:
    """Leak in years 5 to 1, then burst likewise. NaN where the search fails."""
    variables = ot.JointDistribution(
        [
            ot.Normal(5.56, 0.015 * 5.56),
            ot.LogNormalMuSigma(1.09 * 517, 0.03 * 1.09 * 517).getDistribution(),
            ot.GumbelMuSigma(5.7, 0.03 * 5.7).getDistribution(),
            ot.LogNormalMuSigma(1, 0.1).getDistribution(),
            ot.Normal(depth, 0.2 * depth),
            ot.Normal(length, 0.2 * length),
            ot.LogNormalMuSigma(5, 2.5).getDistribution(),
            ot.WeibullMinMuSigma(rate, rate / 2).getDistribution(),
        ]
    )
    inputs, found = ot.RandomVector(variables), []
    for margin in MARGINS:
        solver = ot.AbdoRackwitz()
        solver.setStartingPoint(variables.getMean())
        for year in range(5, 0, -1):
            output = ot.CompositeRandomVector(ot.ParametricFunction(margin, [8], [year]), inputs)
            event = ot.ThresholdEvent(output, ot.LessOrEqual(), 0)
            form = ot.FORM(solver, event)
            try:
                form.run()
            except RuntimeError:
                found.append(float("nan"))
                continue
            result = form.getResult()
            solver.setStartingPoint(result.getPhysicalSpaceDesignPoint())
            found.append(result.getEventProbability())
            if sample and found[-1] > 1e-8:
                centre = ot.Normal(result.getStandardSpaceDesignPoint(), ot.Point(8, 1.0))
                experiment = ot.ImportanceSamplingExperiment(centre)
                simulation = ot.ProbabilitySimulationAlgorithm(ot.StandardEvent(event), experiment)
                simulation.setBlockSize(250)
                simulation.setMaximumOuterSampling(400)
                simulation.setMaximumCoefficientOfVariation(0.05)
                simulation.run()
                found[-1] = simulation.getResult().getProbabilityEstimate()
    return found


def seconds_a_joint(joints: list[tuple[float, float, float]], sample: bool) -> float:
    """On one core, for joints given as depth, length and mean rate."""
    ot.TBB.Disable()
    ot.Log.Show(ot.Log.NONE)
    start = time.perf_counter()
    for joint in joints:
        probabilities(*joint, sample)
    return (time.perf_counter() - start) / len(joints)
