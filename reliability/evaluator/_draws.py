"""Random joints, a block at a time. The draws of a block lie along the last axis.

Every inner loop runs over the block, which lets the processor work on many draws at once.
Those of plain arithmetic take their length from an array: with a constant, the compiler unrolls
them instead of using vector instructions.
"""

import math
from typing import NamedTuple

import numpy as np

from reliability._arrays import Floats, Integers, Records
from reliability._compile import inner, loop, routine
from reliability.evaluator._design_points import DesignPoints
from reliability.evaluator._layout import CELLS, LEAK, Physics, Scatter, add_product, dot, product
from reliability.evaluator._margins import leak_margin, value_at
from reliability.evaluator._mixture import DIRECTION, MEAN, OFFSET, WIDTH, Mixture
from reliability.evaluator._survivors import is_truncated
from reliability.methods._normal import normal_cdf, normal_quantile, quick_normal_quantile
from reliability.variables._splines import spline_value

BLOCK = 32
_FARTHEST_SCORE, _BISECTIONS = 8.0, 10


class Block(NamedTuple):
    """Draws of one joint."""

    marginals: Records  # (defects, columns)
    scores: Floats  # (defects, n, BLOCK)
    shared: Floats  # (n, BLOCK) the part of those that all defects have
    values: Floats  # (BLOCK, defects, columns)
    weights: Floats  # (BLOCK,)
    centres: Records  # (BLOCK,) where each came from, unsigned since that indexes faster
    work: Floats  # (3, n, BLOCK)
    sums: Floats  # (2, BLOCK)


@routine
def new_block(marginals: Records, size: int) -> Block:
    defects, columns = marginals.shape
    values = np.empty((BLOCK, defects, columns))
    for draw in range(BLOCK):
        for defect in range(defects):
            for column in range(columns):
                values[draw, defect, column] = marginals[defect, column]["location"]
    return Block(
        marginals, np.zeros((defects, size, BLOCK)), np.zeros((size, BLOCK)), values,
        np.zeros(BLOCK), np.zeros(BLOCK, np.uint64), np.zeros((3, size, BLOCK)),
        np.zeros((2, BLOCK)),
    )  # fmt: skip


@inner
def _clear(rows: Floats) -> None:
    for row in range(len(rows)):
        for draw in range(rows.shape[1]):
            rows[row, draw] = 0.0


@inner
def _add_rows(factor: float, source: Floats, target: Floats) -> None:
    for draw in range(len(target)):
        target[draw] += factor * source[draw]


@loop
def _multiply(matrix: Records, source: Floats, target: Floats) -> None:
    """``target = matrix @ source``."""
    _clear(target)
    for entry in matrix:
        _add_rows(entry["value"], source[entry["column"]], target[entry["row"]])


@loop
def _add_normals(
    root: Records, random: np.random.Generator, normals: Floats, scores: Floats
) -> None:
    column = -1
    for entry in root:
        if entry["column"] != column:
            column = entry["column"]
            for draw in range(BLOCK):
                normals[draw] = random.standard_normal()
        _add_rows(entry["value"], normals, scores[entry["row"]])


@loop
def draw_scores(scatter: Scatter, random: np.random.Generator, block: Block) -> None:
    """Draw the scores from their own distribution."""
    shared = block.shared
    _clear(shared)
    _add_normals(scatter.shared_root, random, block.sums[0], shared)
    for scores in block.scores:
        for index in range(len(scores)):
            for draw in range(shared.shape[1]):
                scores[index, draw] = shared[index, draw]
        _add_normals(scatter.own_root, random, block.sums[0], scores)


@loop
def move_scores(scatter: Scatter, mixture: Mixture, group: int, block: Block) -> None:
    """Turn drawn scores into draws of a group's centres.

    On entry ``block.weights`` holds positions from 0 to 1. One picks the centre and then the
    quantile along its direction, so stratified positions spread the draws evenly over both.
    """
    size, along, chosen = len(scatter.columns), block.sums[0], block.centres
    own, white, change = block.work[0], block.work[1], block.work[2]
    for draw in range(BLOCK):
        position, number = block.weights[draw], mixture.groups[group]
        while (
            number + 1 < mixture.groups[group + 1] and position >= mixture.centres[number]["share"]
        ):
            position -= mixture.centres[number]["share"]
            number += 1
        chosen[draw], along[draw] = number, position / mixture.centres[number]["share"]
    for draw in range(BLOCK):
        centre = mixture.centres[chosen[draw]]
        along[draw] = centre["middle"] + centre["spread"] * quick_normal_quantile(along[draw])
    for draw in range(BLOCK):
        scores = block.scores[mixture.centres[chosen[draw]]["defect"]]
        for index in range(size):
            own[index, draw] = scores[index, draw]
    _multiply(scatter.whiten, own, white)
    for draw in range(BLOCK):
        shape, extra = mixture.shapes[chosen[draw]], along[draw]
        mean, width, direction = shape[MEAN], shape[WIDTH], shape[DIRECTION]
        for index in range(size):
            extra -= direction[index] * white[index, draw]
        for index in range(size):
            drawn = white[index, draw]
            change[index, draw] = (
                mean[index] + width[index] * (drawn + extra * direction[index]) - drawn
            )
    shared = white
    _multiply(scatter.own_change, change, own)
    _multiply(scatter.shared_change, change, shared)
    for draw in range(BLOCK):
        centre = mixture.centres[chosen[draw]]
        scores = block.scores[centre["defect"]]
        for index in range(size):
            scores[index, draw] += own[index, draw]
        if centre["survival"]:
            for entry in scatter.shared:
                pull = centre["survival"] * mixture.pulls[-1, entry["column"]]
                shared[entry["row"], draw] += entry["value"] * pull
            for defect in range(len(block.scores)):
                for entry in scatter.own:
                    pull = centre["survival"] * mixture.pulls[defect, entry["column"]]
                    block.scores[defect, entry["row"], draw] += entry["value"] * pull
    for index in range(size):
        _add_rows(1.0, shared[index], block.shared[index])
        for scores in block.scores:
            _add_rows(1.0, shared[index], scores[index])


@inner
def _exp(power: float) -> float:
    """exp to 1e-6 of itself, for powers held to +-250; the library's stops vector instructions."""
    small, value = min(max(power, -250.0), 250.0) / 1024, 1.0
    for term in (1 / 7, 1 / 6, 1 / 5, 1 / 4, 1 / 3, 1 / 2, 1.0):
        value = 1 + small * term * value
    for _ in range(10):
        value *= value
    return value


@inner
def _survival_exponent(scatter: Scatter, pulls: Floats, factor: float, block: Block) -> None:
    squared = product(pulls[-1], scatter.shared, pulls[-1])
    for defect in range(len(block.scores)):
        squared += product(pulls[defect], scatter.own, pulls[defect])
    for index in range(pulls.shape[1]):
        shared_only = pulls[-1, index]
        for defect in range(len(block.scores)):
            shared_only -= pulls[defect, index]
            _add_rows(factor * pulls[defect, index], block.scores[defect, index], block.sums[0])
        _add_rows(factor * shared_only, block.shared[index], block.sums[0])
    for draw in range(BLOCK):
        block.sums[0, draw] -= factor**2 * squared / 2


@loop
def weigh(scatter: Scatter, mixture: Mixture, draws: Integers, block: Block) -> None:
    """Write each draw's weight: the true density over the mixture's, and over all groups' draws."""
    white, exponent, along, ratios = block.work[0], block.sums[0], block.sums[1], block.weights
    ratios[:] = 0.0
    whitened = -1
    for group in range(CELLS):
        for number in range(
            mixture.groups[group], mixture.groups[group + 1] if draws[group] else 0
        ):
            centre, shape = mixture.centres[number], mixture.shapes[number]
            if centre["defect"] != whitened:
                whitened = centre["defect"]
                _multiply(scatter.whiten, block.scores[whitened], white)
            _clear(block.sums)
            if centre["survival"]:
                _survival_exponent(scatter, mixture.pulls, centre["survival"], block)
            factor = draws[group] * centre["share"] / centre["spread"]
            for index in range(len(white)):
                mean, narrowing = shape[MEAN, index], 1 / shape[WIDTH, index]
                factor, direction, row = factor * narrowing, shape[DIRECTION, index], white[index]
                offset = shape[OFFSET, index]
                for draw in range(len(row)):
                    unpulled = row[draw] - offset
                    standard = (unpulled - mean) * narrowing
                    exponent[draw] += (unpulled * unpulled - standard * standard) / 2
                    along[draw] += direction * standard
            middle, narrowing = centre["middle"], 1 / centre["spread"]
            for draw in range(len(ratios)):
                narrow = (along[draw] - middle) * narrowing
                ratios[draw] += factor * _exp(exponent[draw] + (along[draw] ** 2 - narrow**2) / 2)
    for draw in range(BLOCK):
        ratios[draw] = 1 / ratios[draw]


@loop
def truncate_to_no_leak(
    physics: Physics, scatter: Scatter, found: DesignPoints, year: int, block: Block
) -> None:
    """Move the drawn defects to where they have not leaked by a year, and weight the draws."""
    direction = block.work[0, :, 0]
    for defect in range(len(block.scores)):
        if not is_truncated(scatter, found, year, defect):
            continue
        normal, marginals = found.normals[year, defect, LEAK], block.marginals[defect]
        length = math.sqrt(product(normal, scatter.own, normal))
        direction[:] = 0.0
        add_product(scatter.own, normal, 1 / length, direction)
        for draw in range(len(block.weights)):
            scores, values = block.scores[defect, :, draw], block.values[draw, defect]
            drawn = (dot(normal, scores) - dot(normal, block.shared[:, draw])) / length
            safe, leaks = -_FARTHEST_SCORE, _FARTHEST_SCORE
            for step in range(_BISECTIONS):
                middle = (safe + leaks) / 2
                for index, column in enumerate(scatter.columns):
                    if step == 0 or direction[index]:
                        score = scores[index] + (middle - drawn) * direction[index]
                        values[column] = value_at(scatter, marginals, column, score)
                if leak_margin(physics, values, float(year)) > 0:
                    safe = middle
                else:
                    leaks = middle
            # Cut on the leaking side, so that no survivor is lost. The history is tested exactly.
            kept = normal_cdf(leaks)
            moved = normal_quantile(max(normal_cdf(drawn) * kept, 1e-300))
            block.weights[draw] *= kept
            for index in range(len(direction)):
                scores[index] += (moved - drawn) * direction[index]


@loop
def realise_block(scatter: Scatter, block: Block) -> None:
    """Write the values of the random variables."""
    for defect in range(len(block.scores)):
        for index, column in enumerate(scatter.columns):
            marginal, scores = block.marginals[defect, column], block.scores[defect, index]
            location, scale, spline = marginal["location"], marginal["scale"], marginal["spline"]
            for draw in range(BLOCK):
                standard = spline_value(scatter.splines, spline, scores[draw])
                block.values[draw, defect, column] = location + scale * standard
