"""What a problem set imports: `Student`, `expect`, `check` and `verdict`."""

from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

from blr_helpers import problems
from blr_helpers.problems import Student, check, expect, standard_form, verdict
from tests.exercises.typing_in import run_cell

VECTOR = np.array([1.0, 3.0, 8.0])


def test_data_depends_on_the_identifier_the_set_and_the_problem_alone():
    def first(identifier="ab 12", name="one", problem=1):
        return Student(identifier, name).rng(problem).random()

    assert first() == first(" AB  12\n") == first("ａｂ 12")
    assert len({first(), first("ab 13"), first(name="two"), first(problem=2)}) == 4
    assert first(12) == first("12")


def test_an_identifier_must_be_text_and_an_empty_one_is_pointed_out():
    with pytest.raises(ValueError, match="in quotes"):
        standard_form(...)
    assert "no identifier yet" in repr(Student("", "one"))


@pytest.mark.parametrize(
    ("answer", "right"),
    [
        (0.3333, 1 / 3),
        (Fraction(1, 3), 1 / 3),
        (np.array([[2.0]]), 2),
        (VECTOR[:, None], VECTOR),
        (pd.Series(VECTOR), [1, 3, 8]),
        ([1, VECTOR], (1.0, VECTOR)),
        (np.array([1, 2]), (1, 2)),
        (-np.inf, -np.inf),
        (np.True_, True),
        (" Wider", "wider"),
    ],
)
def test_a_right_answer_passes_in_any_reasonable_form(answer, right):
    expect(answer, right)


@pytest.mark.parametrize(
    ("answer", "right", "words"),
    [
        (-3, 3.0, "wrong sign"),
        (9.0, 3.0, "Your code gives 9.0, where 3.0 is expected. Your result is the square of"),
        (3, 9, "is the square root of"),
        (0.2, 5, "is one over the right"),
        (10, 5, "is twice"),
        (2.5, 5, "is half"),
        (4, 2, "is twice the right value, or is the square"),
        (0.335, 1 / 3, "within 1%"),
        (7 * VECTOR, VECTOR, "constant factor: it is 7 times"),
        (VECTOR + 2, VECTOR, "constant: it is too large by 2"),
        ((2, 1), (1, 2), "wrong order"),
        ((1, 9), (1, 3), "The first value is right. The second value is the square"),
        ((True, False), (True, True), "The first value is right."),
        ((1, 2, 3), (1, 2), "a tuple of 3, where 2 values are expected"),
        (VECTOR[:2], VECTOR, "shape (2,), where an array of shape (3,) is expected"),
        (1.0, np.ones(3), "one number, where an array of shape (3,)"),
        (np.ones((2, 3)), np.ones((3, 2)), "Its transpose is right"),
        ([], VECTOR, "shape (0,)"),
        (np.nan, 1.0, "has NaN in it"),
        (np.nan, np.nan, "nothing can match it"),
        ((1, np.nan), (1, np.nan), "nothing can match it"),
        ("3", 3, "is text"),
        (3 + 0j, 3, "is complex"),
        (VECTOR.sum, 12, "put brackets"),
        (None, 3, "`return` missing"),
        ("narrower", "wider", "'wider' is expected"),
    ],
)
def test_a_wrong_answer_is_told_what_kind_of_wrong(answer, right, words):
    with pytest.raises(AssertionError) as caught:
        expect(answer, right)
    assert words in str(caught.value)


@pytest.mark.parametrize(("answer", "right"), [(21.0, 3.0), (False, True), (0.0, 0.002)])
def test_no_pattern_is_claimed_that_the_values_cannot_show(answer, right):
    with pytest.raises(AssertionError) as caught:
        expect(answer, right, atol=1e-3)
    assert str(caught.value).endswith("is expected.")


def test_long_arrays_do_not_crowd_out_the_diagnosis():
    right = np.linspace(1, 2, 36)
    with pytest.raises(AssertionError, match=r"^Your result is twice"):
        expect(2 * right, right)


def marked(answers, hidden_check):
    """Run the two under the file names that the marker gives them."""
    names = {"np": np, "expect": expect}
    run_cell(answers, names)
    try:
        run_cell(hidden_check, names)
    except Exception as error:
        # In the marker, whatever runs the check is part of the package.
        return verdict(error.with_traceback(error.__traceback__.tb_next.tb_next))
    pytest.fail("the check passed")


@pytest.mark.parametrize(
    ("answers", "hidden_check", "status", "words"),
    [
        ("x = ...", "expect(x, 2)", "untouched", "Replace each"),
        ("x = ...", "expect(2 * x[0], 2)", "untouched", "Replace each"),
        ("def f(x): return ...", "assert f(1) > 0", "untouched", "Replace each"),
        ("k = ...\ndef f(x): return k[x]", "expect(f(1), 2)", "untouched", "Replace each"),
        ("k = ...\ndef f(x): return x[0]", "expect(f(k), 2)", "untouched", "Replace each"),
        ("k = ...\ndef f(x): return x ^ 2", "expect(f(1.0), k)", "error", "`^` is not a power"),
        ("def f(x): return x ^ 2", "expect(f(3), 9)", "wrong", "See `f`. In Python `^`"),
        (
            "def f(xs):\n    for x in xs:\n        return x",
            "expect(f([1, 6]), 7)",
            "wrong",
            "inside the loop",
        ),
        ("def f(x):\n    return x * np.ones(2)", "f(np.ones((2, 3)))", "error", "product is `@`"),
        ("x = 1", "assert x > 2, 'Too small.'", "wrong", "Too small."),
        ("x = 1", "assert x > 2", "wrong", "does not pass"),
    ],
)
def test_the_verdict_tells_blanks_mistakes_and_errors_apart(answers, hidden_check, status, words):
    feedback = marked(answers, hidden_check)
    assert feedback.status == status
    assert words in feedback.message


@pytest.mark.parametrize(
    ("answers", "hidden_check", "quoted"),
    [
        ("x = None", "secret = x + 41", None),
        ("def f(g):\n    return g()", "def secret():\n    return 41 / 0\nf(secret)", "return g()"),
        ("def f(x):\n    return np.linalg.inv(x)", "secret = f(41)", "return np.linalg.inv(x)"),
        ("import blr_helpers as blr\nx = -1", "secret = blr.Gamma(shape=x, rate=2)", None),
        (
            "import blr_helpers as blr\ndef f():\n    return blr.Gamma(shape=-1, rate=2)",
            "secret = f()",
            "return blr.Gamma(shape=-1, rate=2)",
        ),
    ],
)
def test_only_the_students_own_lines_are_quoted(answers, hidden_check, quoted):
    message = marked(answers, hidden_check).message
    assert message.startswith(
        f"Your code stopped at `{quoted}`" if quoted else "Your code stopped with"
    )
    assert "secret" not in message
    assert "41" not in message


def test_a_check_shows_one_box_and_raises_nothing(monkeypatch):
    shown = []
    monkeypatch.setattr(problems, "display", shown.append)
    for answer in (2, 3, ..., "1 / 0"):
        with check("(a) Two"):
            expect(eval(answer) if isinstance(answer, str) else answer, 2)
    assert [box.status for box in shown] == ["passed", "wrong", "untouched", "error"]
    assert all(box.message.startswith("(a) Two.") for box in shown)
