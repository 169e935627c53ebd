"""Right answers of many styles pass, and wrong ones that are sometimes right do not."""

from functools import partial
from pathlib import Path

import pytest

from blr_helpers import exercises
from tests.exercises.typing_in import answer


def answers():
    name = ""
    for line in Path(__file__).with_name("answers.txt").read_text("utf-8").splitlines():
        if line[0] in "+-":
            yield name, line[0] == "+", line[2:]
        elif line[0] != "#":
            name = line


@pytest.mark.parametrize(("name", "is_right", "body"), list(answers()))
def test_it_passes_only_if_it_is_right(name, is_right, body):
    # With no `def` of its own, a wrong answer is spared the search for an edit.
    feedback = exercises._find(name).check(partial(answer(name, body)))
    assert bool(feedback) == is_right, feedback
