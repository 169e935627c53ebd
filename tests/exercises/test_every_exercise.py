"""Each exercise as the notebook hands it out, as it is solved, and as it often goes wrong."""

import re
from functools import partial

import numpy as np
import pytest

import blr_helpers as blr
from blr_helpers import exercises
from tests.chapters import NOTEBOOKS, cells

STUBS = {
    re.search(r"exercises\.check\((\w+)\)", cell.source)[1]: cell.source
    for path in NOTEBOOKS
    for cell in cells(path, tag="exercise")
}
# Bug hunts that the chapters have dropped, as students' copies still have them.
STUBS["offset_sine_error"] = """def offset_sine_error(x_test, predicted):
    return np.mean((predicted - np.sin(2 * np.pi * x_test)) ** 2)"""
STUBS["update_q_alpha"] = """def update_q_alpha(mean, cov, c0, d0):
    return c0 + len(mean) / 2, d0 + mean @ mean / 2"""
# The relative error that must not pass, where it is more than 1e-5, and why.
LEEWAY = {
    "credible_interval": 1e-3,  # 1.96 is rounded
    "student_pull": 1e-3,  # it may be differenced numerically
    "error_of_mean": 3e-3,  # the exact sum, or the usual one
    "group_slope": 3e-3,  # n or n − 1
    "band_from_draws": 0.01,  # conventions for a quantile
    "draw_prior_weights": 0.1,  # the rest are judged by random draws
    "predict_new_group": 0.1,
    "draw_beta": 0.15,
}
pytestmark = pytest.mark.parametrize("name", exercises._BY_NAME)


def define(source, name):
    namespace = {"np": np, "blr": blr, "exercises": exercises}
    exec(source, namespace)
    return namespace[name]


def test_the_stub_is_met_kindly(name):
    assert exercises.check(define(STUBS[name], name)).status == "untouched"


def test_the_shown_solution_passes_when_pasted_in(name):
    pasted = define(exercises.solution(name).detail, name)
    assert exercises.check(pasted).status == "passed"


def test_the_stub_and_the_solution_take_the_same_arguments(name):
    assert exercises.solution(name).detail.splitlines()[0] in STUBS[name]


def test_an_answer_that_is_slightly_out_does_not_pass(name):
    exercise = exercises._find(name)
    factor = 1 + LEEWAY.get(name, 1e-5)

    def scaled(*given):
        right = exercise.solution(*given)
        return [factor * part for part in right] if isinstance(right, tuple) else factor * right

    assert not exercise.check(partial(scaled))  # with no `def` of its own, no edits are tried


@pytest.mark.parametrize(("kind", "word"), [(complex, "complex"), (str, "text")])
def test_right_values_of_the_wrong_type_do_not_pass(name, kind, word):
    exercise = exercises._find(name)

    def converted(*given):
        right = exercise.solution(*given)
        if isinstance(right, tuple):
            return [np.asarray(part).astype(kind) for part in right]
        return np.asarray(right).astype(kind)

    feedback = exercise.check(partial(converted))
    assert feedback.status == "wrong"
    assert word in feedback.message


def test_each_known_slip_gets_its_own_diagnosis(name):
    exercise = exercises._find(name)
    assert exercise.slips
    assert len(exercise.cases()) >= 3
    for slip, diagnosis in exercise.slips.items():
        feedback = exercise.check(slip)
        assert (feedback.status, feedback.message) == ("slip", diagnosis)
