"""Functions that mix the points of a batch, and constants that reach no argument."""

import math
import warnings

import numpy as np
import pytest
from scipy import stats

from reliability import Interval, Normal, Parallel, PBox, Series, failure_probability, update
from reliability.evaluator.histories._any_structure import AnyPart

X = {"x": Normal(0, 1)}


def all_fail_with_one(x):
    return -np.ones_like(x) if np.any(x > 3.3) else 3.3 - x


def hidden_by_the_others(x):
    return -np.ones_like(x) if np.all(x > 3) else np.ones_like(x)


def scaled_in_the_tail(x):
    return 3.3 - x / max(x.max() / 3, 1)


def one_number_in_the_tail(x):
    return -1.0 if np.any(x > 3.3) else 3.3 - x


@pytest.mark.parametrize("method", ["auto", "is", "line", "subset", "mc"])
@pytest.mark.parametrize(
    "g", [all_fail_with_one, hidden_by_the_others, scaled_in_the_tail, one_number_in_the_tail]
)
def test_mixing_in_the_tail_is_refused(g, method):
    with pytest.raises(ValueError, match=f"{g.__name__} mixes the points"):
        failure_probability(g, X, method=method)


@pytest.mark.parametrize(
    "call",
    [
        lambda g: failure_probability(Series(lambda x: 9 + x, g), X),
        lambda g: failure_probability(Parallel(lambda x: 2 - x, g), X),
        lambda g: failure_probability(g, {"x": Normal(Interval(0, 0.1), 1)}),
        lambda g: failure_probability(g, {"x": PBox(Normal(0, 1), Normal(0.1, 1))}),
        lambda g: failure_probability(g, X, method="mc", max_calls=9000),
        lambda g: update(lambda x: -(g(x) ** 2), X),
        lambda g: update(lambda x: -(x**2) / 99, X, samples=100).failure_probability(g),
    ],
)
def test_mixing_is_found_wherever_a_function_is_taken(call):
    with pytest.raises(ValueError, match="mixes the points"):
        call(all_fail_with_one)


def test_the_remedy_gives_the_right_answer():
    found = failure_probability(np.vectorize(all_fail_with_one), X, method="is")
    assert abs(found.probability - stats.norm.sf(3.3)) < 4 * found.standard_error


def test_a_solver_that_iterates_on_the_whole_batch_is_no_mixing():
    def cube_root(x):
        root = np.ones_like(x)
        while np.abs(step := (root**3 - np.exp(x)) / (3 * root**2)).max() > 1e-5:
            root -= step
        return math.e - root

    found = failure_probability(cube_root, X, method="mc")
    assert abs(found.probability - stats.norm.sf(3)) < 4 * found.standard_error


def test_few_points_are_tried_alone():
    sizes = []

    def g(x):
        sizes.append(len(x))
        return 4 - x

    failure_probability(g, X)
    assert sizes.count(1) < 0.02 * sum(sizes)


@pytest.mark.parametrize("mixed", ["margin", "size"])
def test_a_structure_that_mixes_is_refused(mixed):
    class Pit:
        variables = X

        def margin(self, years, values):
            return 6 - (years.mean() if mixed == "margin" else years) * np.exp(values["x"])

        def size(self, years, values):
            return years * np.exp(values["x"].max() if mixed == "size" else values["x"])

    random = np.random.default_rng(1)
    with pytest.raises(ValueError, match=f"{mixed} mixes the points"):
        AnyPart(Pit(), 5, random).draw(1000, np.array([2.0]), [], random)


def loaded(x, safety_factor=1.0):
    return 3 - safety_factor * x


@pytest.mark.parametrize("g", [loaded, Series((loaded, {"x": "x"}))])
def test_a_misspelt_constant_is_refused(g):
    with pytest.raises(ValueError, match="no constant 'Safety_factr'"):
        failure_probability(g, X | {"Safety_factr": 2})


def test_another_constant_that_no_function_takes_is_warned_of():
    with pytest.warns(UserWarning, match="named k. These keep their defaults: safety_factor"):
        failure_probability(loaded, X | {"k": 2}, method="form")


def test_a_constant_may_serve_only_the_limit_state_of_a_posterior():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert update(lambda x: -(x**2), X | {"limit": 2}, samples=100).converged


@pytest.mark.parametrize(
    ("g", "words"),
    [
        (Series((loaded, {"safety_factor": 2.0})), "Add it to the variables"),
        (Series([loaded, loaded]), "one by one"),
        (Parallel((loaded, loaded)), "one by one"),
    ],
)
def test_a_member_of_the_wrong_kind_is_named(g, words):
    with pytest.raises((TypeError, ValueError), match=words):
        failure_probability(g, X)
