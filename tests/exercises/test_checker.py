import numpy as np
import pytest

from blr_helpers import exercises

check = exercises._find("posterior_covariance").check


def test_another_correct_method_passes_even_if_it_edits_its_input():
    def mine(Phi, alpha, beta):
        Phi *= np.sqrt(beta)
        values, vectors = np.linalg.eigh(Phi.T @ Phi)
        return (vectors / (values + alpha) @ vectors.T).tolist()

    assert check(mine).status == "passed"


def test_an_unknown_mistake_shows_the_input_and_both_values():
    feedback = check(lambda Phi, alpha, beta: np.eye(2))
    assert feedback.status == "wrong"
    for name in ("Phi =", "alpha =", "your result =", "expected ="):
        assert name in feedback.detail


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (0.5, "one number, where an array of shape (2, 2) is expected"),
        ("<b>", "is text"),
        ([[1], [2, 3]], "a list"),
        (None, "Is a `return` missing?"),
        (np.full((2, 2), np.nan), "has NaN in it"),
    ],
)
def test_odd_answers_are_described(answer, words):
    feedback = check(lambda *_: answer)
    assert feedback.status == "wrong"
    assert words in feedback.message
    assert "<b>" not in feedback._repr_html_()


def test_an_error_is_reported_with_its_line():
    def mine(Phi, alpha, beta):
        return Phi @ Phi

    feedback = check(mine)
    assert feedback.status == "error"
    assert "at `return Phi @ Phi` with ValueError" in feedback.message


def test_an_ellipsis_used_as_an_index_is_not_taken_for_a_blank():
    def mine(Phi, alpha, beta):
        return Phi[...] @ Phi

    assert check(mine).status == "error"


def test_a_half_filled_stub_is_still_met_kindly():
    def mine(Phi, alpha, beta):
        precision = ...
        return beta * precision

    assert check(mine).status == "untouched"


def test_a_body_of_dots_is_a_stub_and_a_forgotten_return_is_not():
    def bare(Phi, alpha, beta): ...

    def described(Phi, alpha, beta):
        """Return the covariance."""
        ...

    def forgetful(Phi, alpha, beta):
        Phi.T @ Phi

    assert check(bare).status == check(described).status == "untouched"
    assert "`return` missing" in check(forgetful).message


def test_a_renamed_function_is_told_the_nearest_name():
    def posterior_covarience(): ...

    with pytest.raises(ValueError, match="did you mean 'posterior_covariance'"):
        exercises.check(posterior_covarience)
    with pytest.raises(ValueError, match="without brackets"):
        exercises.check(np.eye(2))
