"""No public function uses a masked value, or pairs arrays against their pandas labels."""

import gc
import inspect
import pickle
from dataclasses import fields, is_dataclass
from functools import partial

import numpy as np
import pandas as pd
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

import blr_helpers as blr
from blr_helpers import plots
from blr_helpers.inference import labels

ROWS, WEIGHTS = ["p", "q", "r", "s"], ["level", "slope"]
X = pd.Series([0.0, 1, 2, 3], ROWS)
Y = pd.Series([1.0, 3.5, 4.5, 7], ROWS)
PHI = pd.DataFrame({"level": 1.0, "slope": X})
W = pd.Series([1.0, 2], WEIGHTS)
COV = pd.DataFrame([[2.0, 0.5], [0.5, 1]], WEIGHTS, WEIGHTS)
DATA = {"Phi": PHI, "y": Y}

GAMMA, GAUSSIAN = blr.Gamma(shape=2, rate=1), blr.Gaussian(W, COV)
JOINT = blr.NormalGamma(W, COV, shape=2, rate=1)
KNOWN = {"prior": GAUSSIAN, "beta": 1}
SHORT = {"n_draws": 5, "n_warmup": 5, "rng": 0}
COMPARISON = blr.compare_models({"line": PHI}, Y)
BASES = [
    blr.IdentityBasis(),
    blr.Polynomial(1),
    blr.GaussianBasis([1], 1),
    blr.SigmoidBasis([1], 1),
    blr.FourierBasis(1, 5),
]


def compare_models(designs, **arrays):
    return blr.compare_models({"level": designs, "slope": designs}, alpha=1, beta=1, **arrays).loo


def averaged(designs_new):
    return COMPARISON.predictive({"line": designs_new})


def drawn(mark, **arrays):
    """Return the pixels."""
    ax = Figure(figsize=(1, 1)).add_axes((0, 0, 1, 1))
    mark(ax, role="data", **arrays)
    ax.set_axis_off()
    FigureCanvasAgg(ax.figure).draw()
    return np.array(ax.figure.canvas.buffer_rgba())


# The call, its arrays, and the arrays whose labels nothing else in the call could contradict.
CALLS = {
    **{f"{type(basis).__name__}.__call__": (basis, {"x": X}, "x") for basis in BASES},
    "GaussianBasis": (partial(blr.GaussianBasis, width=1), {"centers": X}, "centers"),
    "SigmoidBasis": (partial(blr.SigmoidBasis, width=1), {"centers": X}, "centers"),
    "kmeans_centers": (partial(blr.kmeans_centers, count=1), {"x": X}, "x"),
    "Gaussian": (blr.Gaussian, {"mean": W, "cov": COV}, ""),
    "Gaussian.logpdf": (GAUSSIAN.logpdf, {"w": W}, ""),
    "Gamma.logpdf": (GAMMA.logpdf, {"x": Y}, "x"),
    "GaussianMixture": (
        partial(blr.GaussianMixture, components=[GAUSSIAN] * 2),
        {"proportions": W / 3},
        "proportions",
    ),
    "GaussianMixture.logpdf": (blr.GaussianMixture([1], [GAUSSIAN]).logpdf, {"w": W}, ""),
    "GaussianWalk": (partial(blr.GaussianWalk, 1), {"cov": COV}, ""),
    "NormalGamma": (partial(blr.NormalGamma, shape=2, rate=1), {"mean": W, "precision": COV}, ""),
    "NormalGamma.update": (JOINT.update, DATA, ""),
    "NormalGamma.log_evidence": (JOINT.log_evidence, DATA, ""),
    "NormalGamma.predictive": (JOINT.predictive, {"Phi_new": PHI}, "Phi_new.index"),
    "StudentPredictive.logpdf": (JOINT.predictive(PHI).logpdf, {"y": Y}, ""),
    "Predictive.logpdf": (blr.predictive(PHI, GAUSSIAN, beta=1).logpdf, {"y": Y}, ""),
    "AveragedPredictive.logpdf": (averaged(PHI).logpdf, {"y": Y}, ""),
    "Comparison.predictive": (averaged, {"designs_new": PHI}, "designs_new.index"),
    "compare_models": (
        compare_models,
        {"designs": PHI, "y": Y, "prior_probabilities": W},
        "designs.columns",
    ),
    "predictive": (
        partial(blr.predictive, posterior=GAUSSIAN, beta=1),
        {"Phi_new": PHI},
        "Phi_new.index",
    ),
    "equivalent_kernel": (
        partial(blr.equivalent_kernel, posterior=GAUSSIAN, beta=1),
        {"Phi_new": PHI, "Phi": PHI},
        "Phi_new.index Phi.index",
    ),
    **{
        name: (partial(getattr(blr, name), **KNOWN), DATA, "")
        for name in ("posterior", "log_evidence", "evidence_parts", "leave_one_out")
    },
    "least_squares": (blr.least_squares, DATA, "Phi.columns"),
    "maximize_evidence": (blr.maximize_evidence, DATA, "Phi.columns"),
    "variational": (
        partial(blr.variational, weight_prior=GAMMA, noise_prior=GAMMA),
        DATA,
        "Phi.columns",
    ),
    "log_evidence_grid": (
        blr.log_evidence_grid,
        DATA | {"alphas": W, "betas": W},
        "Phi.columns alphas betas",
    ),
    "gradient_descent": (
        partial(blr.gradient_descent, step_size=0.01, n_steps=3),
        DATA | {"start": W},
        "",
    ),
    "gibbs": (partial(blr.gibbs, **KNOWN, **SHORT), DATA | {"start": W}, ""),
    "metropolis": (
        partial(blr.metropolis, GAUSSIAN.logpdf, names=WEIGHTS, **SHORT),
        {"start": W},
        "",
    ),
}
MARKS = {
    "points": (partial(drawn, plots.points), {"x": X, "y": Y}, ""),
    "curve": (partial(drawn, plots.curve), {"x": X, "y": Y}, ""),
    "curves": (partial(drawn, plots.curves), {"x": X, "ys": PHI}, "ys.columns"),
    "band": (partial(drawn, plots.band), {"x": X, "low": Y, "high": 2 * Y}, ""),
    "marker": (partial(drawn, plots.marker), {"point": W}, "point"),
}
EVERY = CALLS | MARKS


def arguments(calls):
    return [(name, argument) for name, (_, arrays, _) in calls.items() for argument in arrays]


def call(name, **changed):
    function, arrays, _ = EVERY[name]
    return function(**arrays | changed)


def numbers_in(result):
    if is_dataclass(result):
        return [numbers_in(getattr(result, field.name)) for field in fields(result)]
    return list(map(numbers_in, result)) if isinstance(result, tuple) else result


def hide_last(values):
    masked = np.ma.array(values, copy=True, mask=False)
    masked[(-1,) * masked.ndim] = np.ma.masked
    return masked


def test_every_array_argument_is_walked():
    public = {name: getattr(module, name) for module in (blr, plots) for name in module.__all__}
    results = [JOINT.predictive(PHI), averaged(PHI), COMPARISON, averaged(PHI).parts[0]]
    for kind in [*filter(inspect.isclass, public.values()), *map(type, results)]:
        for name, method in inspect.getmembers(kind, inspect.isfunction):
            if name == "__call__" or not name.startswith("_"):
                public[f"{kind.__name__}.{name}"] = method
    taking_arrays = {
        (name, parameter.name)
        for name, function in public.items()
        if callable(function)
        for parameter in inspect.signature(function).parameters.values()
        if "_SupportsArray" in str(parameter.annotation) or "ArrayLike" in str(parameter.annotation)
    }
    assert taking_arrays == set(arguments(EVERY))


@pytest.mark.parametrize("form", [np.ma.asarray, list])
@pytest.mark.parametrize(("name", "argument"), arguments(CALLS))
def test_a_masked_entry_is_refused(name, argument, form):
    with pytest.raises(ValueError, match=r"\[\d(, \d)?\] is masked"):
        call(name, **{argument: form(hide_last(EVERY[name][1][argument]))})


@pytest.mark.parametrize("form", [np.ma.asarray, list])
@pytest.mark.parametrize(("name", "argument"), arguments(MARKS))
def test_a_masked_entry_is_not_drawn(name, argument, form):
    masked = hide_last(EVERY[name][1][argument])
    picture = call(name, **{argument: form(masked)})
    assert np.array_equal(picture, call(name, **{argument: masked.filled(np.nan)}))
    assert not np.array_equal(picture, call(name))


@pytest.mark.parametrize("form", [np.array, partial(np.ma.array, mask=False)])
@pytest.mark.parametrize("name", EVERY)
def test_agreeing_labels_and_empty_masks_change_nothing(name, form, caplog):
    bare = {argument: form(values) for argument, values in EVERY[name][1].items()}
    np.testing.assert_equal(numbers_in(call(name, **bare)), numbers_in(call(name)))
    assert not caplog.text


def reorderings():
    for name, (_, arrays, free) in EVERY.items():
        for argument, values in arrays.items():
            for axis in ("index", "columns")[: values.ndim]:
                if not {argument, f"{argument}.{axis}"} & set(free.split()):
                    yield name, argument, axis


@pytest.mark.parametrize(("name", "argument", "axis"), list(reorderings()))
def test_labels_in_another_order_are_refused(name, argument, axis):
    reordered = EVERY[name][1][argument].sort_index(axis=axis, ascending=False)
    with pytest.raises(ValueError, match="different pandas labels"):
        call(name, **{argument: reordered})


@pytest.mark.parametrize("basis", BASES)
def test_a_basis_passes_on_the_index_in_a_plain_array(basis):
    Phi = basis(X)
    assert type(Phi) is np.ndarray
    with pytest.raises(ValueError, match="position 0 is s in y, but p in Phi"):
        blr.least_squares(Phi, Y[::-1])
    flipped = blr.least_squares(Phi[::-1], Y[::-1]).weights
    np.testing.assert_allclose(flipped, blr.least_squares(Phi, Y).weights)


@pytest.mark.parametrize("design", [lambda table: table, blr.IdentityBasis()])
@pytest.mark.parametrize(
    "fit",
    [
        partial(blr.posterior, alpha=1, beta=1),
        lambda Phi, y: blr.maximize_evidence(Phi, y).posterior,
        lambda Phi, y: blr.variational(Phi, y, weight_prior=GAMMA, noise_prior=GAMMA).posterior,
    ],
)
def test_a_posterior_knows_the_order_of_its_columns(design, fit):
    posterior = fit(design(PHI), Y)
    with pytest.raises(ValueError, match="different pandas labels"):
        blr.predictive(design(PHI[WEIGHTS[::-1]]), posterior, beta=1)
    renamed = blr.predictive(design(PHI.rename(columns={"slope": "x"})), posterior, beta=1)
    np.testing.assert_allclose(renamed.mean, np.asarray(design(PHI)) @ posterior.mean)


@pytest.mark.parametrize(
    "mistake",
    [
        lambda: blr.leave_one_out(PHI, Y.to_numpy(), **KNOWN).logpdf(Y[::-1]),
        lambda: blr.compare_models({"a": PHI, "b": PHI[::-1]}, Y.to_numpy()),
        lambda: blr.compare_models({"a": PHI, "b": PHI}, Y).predictive({"a": PHI, "b": PHI[::-1]}),
        lambda: blr.GaussianMixture([0.5, 0.5], [GAUSSIAN, blr.Gaussian(W[::-1], np.eye(2))]),
        lambda: blr.metropolis(GAUSSIAN.logpdf, W[::-1], proposal=blr.GaussianWalk(1, COV)),
        lambda: blr.Chains([PHI, PHI[WEIGHTS[::-1]]]),
        lambda: blr.Chains([PHI, PHI], WEIGHTS[::-1]),
        lambda: GAUSSIAN.logpdf([W, W[::-1]]),
        lambda: blr.least_squares(PHI.drop("q"), Y.drop("r")),
        lambda: drawn(plots.curve, x=X[::-1], y=averaged(PHI).mean),
    ],
)
def test_other_clashes_of_labels(mistake):
    with pytest.raises(ValueError, match="different pandas labels"):
        mistake()


def test_the_advice_about_labels_and_masks_works():
    y = (1 + 2 * X)[::-1]
    for Phi, mended in ((PHI, y.loc[PHI.index]), (PHI[::-1].to_numpy(), y.to_numpy())):
        np.testing.assert_allclose(blr.least_squares(Phi, mended).weights, [1, 2])
    masked = hide_last(1 + 2 * X)
    np.testing.assert_allclose(blr.least_squares(PHI[:3], masked[:3]).weights, [1, 2])
    np.testing.assert_allclose(blr.least_squares(PHI, masked.filled(7)).weights, [1, 2])


DAYS = pd.date_range("2024-01-01", periods=5)


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (range(4), [0, 2, 5, 9]),
        (range(4), DAYS[1:]),
        (DAYS[:-1], DAYS[1:]),
        (ROWS, pd.MultiIndex.from_product([[1, 2], [3, 4]])),
    ],
)
def test_labels_that_cannot_be_matched_go_by_position_with_a_note(ours, theirs, caplog):
    fit = blr.least_squares(PHI.set_axis(ours), (1 + 2 * X).set_axis(theirs))
    np.testing.assert_allclose(fit.weights, [1, 2])
    assert "paired by position" in caplog.text


def test_labels_last_no_longer_than_their_array_and_results_can_be_pickled():
    gc.collect()
    before = len(labels._REMEMBERED)
    saved = pickle.dumps(blr.posterior(blr.Polynomial(1)(X), Y, **KNOWN))
    gc.collect()
    assert len(labels._REMEMBERED) == before
    assert pickle.loads(saved).mean.shape == (2,)


@pytest.mark.parametrize("name", ["draws", "warmup", "log_density", "accepted"])
def test_chains_refuse_masked_records(name):
    records = {"draws": np.ones((2, 3, 1)), name: list(hide_last(np.ones((2, 3, 1))))}
    with pytest.raises(ValueError, match=rf"{name}\[1, 2, 0\] is masked"):
        blr.Chains(**records)


def test_a_masked_precision_is_refused():
    with pytest.raises(ValueError, match=r"beta.* is masked"):
        blr.posterior(PHI, Y, alpha=1, beta=np.ma.array(2.0, mask=True))


@pytest.mark.parametrize("vectorized", [False, True])
def test_a_masked_density_rejects_the_move(vectorized):
    def log_density(w):
        return np.ma.log(w[..., 0]) - w[..., 0]

    chains = blr.metropolis(log_density, [1.0], vectorized=vectorized, n_draws=200, rng=0)
    assert chains.draws.min() > 0
    assert chains.n_nan > 0


def test_a_masked_proposal_is_rejected():
    def proposal(current, rng):
        return np.ma.masked_less(current + rng.normal(size=current.shape), 0), 0.0

    chains = blr.metropolis(lambda w: -w @ w, np.ones((4, 1)), proposal=proposal, **SHORT)
    assert chains.draws.min() > 0


def test_generated_data_keeps_a_mask():
    made = blr.data.generate(np.ma.sqrt, 20, beta=1)
    assert np.array_equal(made.y.mask, made.x < 0)
