"""Each kind of fault that is recognised with no slip written for it, and the search's limits."""

import dataclasses
import sys

import numpy as np
import pytest

from blr_helpers import exercises
from blr_helpers.exercises import near_misses
from tests.exercises.typing_in import answer

PULL = "(nu + 1) * beta * r / (nu + beta * r**2)"
VARIANCE = "phi @ cov @ phi"
MIXTURE = "m = probabilities @ means ;; v = probabilities @ (variances + (means - m)**2)"
WALK = (
    "d = [] ;; for m, t in zip(moves, tosses): ;; >w += m * (t < np.exp(log_p(w + m) - log_p(w)))"
)
BELLS = (
    "stats.norm.logpdf(y, Phi @ w, beta**-0.5).sum() + stats.norm.logpdf(w, 0, alpha**-0.5).sum()"
)
GAMMA = "a0 + len(residuals) / 2, 1 / (b0 + residuals @ residuals / 2)"
PRECISION = "alpha * np.eye(Phi.shape[1]) + beta * Phi.T @ Phi"
NOISY = (
    "C = K + np.eye(len(y)) / beta ;; fit = y @ np.linalg.solve(C, y) + len(y) * np.log(2 * np.pi)"
)


def check(name, body):
    return exercises.check(answer(name, body))


@pytest.mark.parametrize(
    ("name", "body", "words"),
    [
        ("combination_variance", f"-({VARIANCE})", "wrong sign"),
        ("combination_variance", f"3 * {VARIANCE}", "constant factor: it is 3 times"),
        ("combination_variance", f"{VARIANCE} - 0.25", "constant: it is too small by 0.25"),
        ("combination_variance", f"round({VARIANCE} * 1.002, 9) + 1e-4", "within 1%"),
        ("log_posterior", BELLS, "added term that does not depend on `w`, `Phi` or `y`"),
        ("average_models", f"{MIXTURE} ;; v, m", "wrong order"),
        ("average_models", f"{MIXTURE} ;; m, 1 / v", "is right. The second value is one over"),
        ("average_models", f"{MIXTURE} ;; m", "one number, where 2 values are expected"),
        ("slice_stds", "1 / np.sqrt(np.abs(np.linalg.inv(cov)))", "Its diagonal is right"),
        ("grid_mean", "(grid * posterior).sum", "put brackets after its name"),
        ("variance_ahead", f"{VARIANCE} + 1 / beta", "never uses `Q` or `steps`"),
        ("grid_mean", "grid[np.searchsorted(posterior.cumsum(), 0.5)]", "the median"),
        ("precision_from_std", "1 / std ^ 2", "`^` is not a power"),
        ("noise_prior_from_guess", "nu0 / 2, (nu0 ^ 2) * sigma0", "`^` is not a power"),
        ("grid_mean", "for w, p in zip(grid, posterior): ;; >return w * p", "inside the loop"),
        ("mahalanobis_distance", "d = w - mean ;; (d @ d)**1/2", "is half of x"),
        ("combination_variance", "phi * cov * phi", "`phi * cov * phi`, `*` multiplies entry"),
        ("student_pull", PULL.replace("(nu + 1)", "nu + 1"), "Check the brackets"),
        ("student_pull", PULL.replace(") * beta", ")(beta)"), "To multiply, write the `*`"),
        ("student_pull", PULL.replace("nu + beta", "nu - beta"), "sign in `nu - beta * r**2`"),
        ("student_pull", PULL.replace("r**2", "r*2"), "A square is `**2`"),
        ("kernel_values", "beta * phi @ cov @ Phi", "needs transposing"),
        ("slice_stds", "np.diag(cov**-1)**-0.5 * 1.0", "Invert the whole matrix"),
        ("mahalanobis_distance", "d = w - mean ;; (d @ cov**-1 @ d)**0.5", "`cov**-1` inverts"),
        ("posterior_covariance", f"1 / ({PRECISION})", "inverts each entry"),
        ("indicator_columns", "[labels == level for level in levels[1:]]", "transpose is right"),
        ("settled_mean", "path[n_burn:].mean(axis=1)", "Check the axis"),
        ("random_walk", f"{WALK} ;; d.append(w) ;; d", "indentation of `d.append(w)`"),
        ("slope_alone", "w_2 + w_1 * np.polyfit(x_1, x_2, 1)[0]", "`w_1` and `w_2` have changed"),
        ("draw_prior_weights", "rng.normal(alpha**-0.5, size=M)", "`scale=`"),
        ("draw_prior_weights", "np.full(M, rng.normal(0, alpha**-0.5))", "copied M times"),
        ("draw_prior_weights", "np.full(M, rng.standard_normal() / alpha**0.5)", "copied M times"),
        ("predict_new_group", "rng.normal(np.hypot(tau, std_error))", "`loc`, but no `scale`"),
        ("predict_new_group", "rng.normal(mu, tau + std_error)", "sd of the draws is too large"),
        ("draw_beta", f"rng.gamma({GAMMA}, size=3)[:]", "one draw is expected, not 3"),
        (
            "gaussian_log_likelihood",
            "np.log(np.prod(stats.norm.pdf(y, Phi @ w, beta**-0.5)))",
            "work with logarithms",
        ),
        (
            "process_log_evidence",
            f"{NOISY} ;; -(fit + np.log(np.linalg.det(C))) / 2",
            "work with logarithms",
        ),
    ],
)
def test_it_is_named(name, body, words):
    feedback = check(name, body)
    assert not feedback
    assert words in feedback.message


@pytest.mark.parametrize(
    ("name", "body", "shape"),
    [
        ("combination_variance", "phi[None] @ cov @ phi[:, None]", "(1, 1)"),
        ("kernel_values", "beta * Phi @ cov @ phi[:, None]", "(4, 1)"),
        ("average_models", f"{MIXTURE} ;; m, [v]", "(1,)"),
    ],
)
def test_a_spare_axis_passes_with_a_remark(name, body, shape):
    feedback = check(name, body)
    assert feedback
    assert f"an array of shape {shape}" in feedback.message


@pytest.mark.parametrize(
    "body",
    [
        "np.eye(len(levels))[[levels.index(x) for x in labels], 1:]",
        "labels[:, None] == levels[None, 1:]",
    ],
)
def test_levels_may_be_taken_for_a_list_or_an_array(body):
    assert check("indicator_columns", body)


def test_inputs_are_shown_with_their_types():
    detail = check("noise_prior_from_guess", "1, 1").detail
    assert "sigma0 = 3.0\n" in detail
    assert "nu0 = 4\n" in detail


def test_a_samplers_summaries_are_labelled():
    detail = check("predict_new_group", "rng.normal(mu, tau + std_error)").detail
    assert detail.count("mean of the draws: ") == detail.count("sd of the draws: ") == 2


@pytest.mark.parametrize(
    ("first_line", "status"),
    [
        ("new_cov = np.outr(phi, phi)", "error"),
        ("new_cov = cov @ np.ones(7)", "error"),
        ("new_cov = np.linalg.inv(...)", "untouched"),
        ("P = ... ;; new_cov = np.linalg.inv(P)", "untouched"),
        ("new_cov = cov", "untouched"),
    ],
)
def test_a_blank_hides_only_the_errors_that_it_causes(first_line, status):
    assert (
        check("observe_one", f"{first_line} ;; new_mean = ... ;; new_mean, new_cov").status
        == status
    )


@pytest.mark.parametrize(
    "body",
    [
        "max(*[std, 1], **{})",
        "f'{std:.1f} and {std!r}'",
        "{'a': std}",
        "(x for x in [std])",
        "[[std], [std, 2]]",
        "def inner(): return std ;; (lambda k=2: inner() * k)()",
        "if (v := std) > 0: ;; >pass ;; else: ;; >v = 0 ;; np.array([[v, 1]])[..., ::-1][0, 1]",
        "10**400",
    ],
)
def test_unusual_code_gets_a_verdict(body):
    assert check("precision_from_std", body).status == "wrong"


def test_an_edit_that_never_ends_is_stopped(monkeypatch):
    monkeypatch.setattr(near_misses, "_CPU_SECONDS", 0.2)
    tracer = sys.gettrace()
    feedback = check("precision_from_std", "k = 0 ;; while k < 3: ;; >k = k + 1 ;; k + std")
    assert feedback.status == "wrong"
    assert sys.gettrace() is tracer


def test_no_edit_doubles_an_array_without_end_or_puts_a_list_inside_itself():
    sizes = []

    def grows(x):
        kept = []
        row = x
        for _ in range(22):
            row = row + x
            kept.append(x)
        return row, kept

    def passes(edited):
        row, kept = edited(np.ones(2))
        sizes.append(np.size(row) if all(item is not kept for item in kept) else np.inf)

    assert near_misses.find_near_miss(grows, passes) == ""
    assert 2 < max(sizes) <= 10_000


def test_the_search_prints_nothing_and_leaves_alone_code_that_writes_files(capsys, tmp_path):
    assert "sign" in check("precision_from_std", "print('hello') ;; -1 / std**2").message
    assert capsys.readouterr().out == "hello\n" * 3
    log = tmp_path / "log"
    check("precision_from_std", f"with open({str(log)!r}, 'a') as f: f.write('x') ;; -1 / std**2")
    assert log.read_text() == "xxx"


@pytest.mark.parametrize("saving", ["np.savetxt({}, [std])", "pd.Series([std]).to_csv({})"])
def test_code_that_saves_through_a_library_is_not_edited(saving, tmp_path):
    line = saving.format(repr(str(tmp_path / "kept.txt")))
    assert "One small change" not in check("precision_from_std", f"{line} ;; -1 / std**2").message


def test_words_in_a_docstring_do_not_stop_the_search():
    body = "'Turn the input into a precision.' ;; -1 / std**2"
    assert "One small change" in check("precision_from_std", body).message


def test_an_exercise_without_cases_cannot_be_passed():
    with pytest.warns(UserWarning, match="the course has"):
        empty = dataclasses.replace(exercises._find("grid_mean"), cases=list)
    with pytest.raises(ValueError, match="no cases"):
        empty.check(empty.solution)
