"""Set fitted models beside one another, all on the same rows."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.special import softmax

from .analysing import Analysis, analyse_quietly
from .encoding import BASES, Encoding
from .fitted import Fit
from .formula import Formula
from .regressing import regress_quietly
from .regression import Regression
from .variables import Indicators
from .weak_prior import Normal, prior_names

_MOST_LEFT_OUT = 25


def compare(fit: Analysis | Regression, *others: Analysis | Regression) -> pd.DataFrame:
    """Rank models by how well they predict each row from the other rows (chapters 7 and 10).

    Parameters
    ----------
    fit : a result of `regress` or `analyse`
        Given alone, it meets itself without each term (if there are 25 or fewer), and without any.
    *others : more such results
        Its rivals, fitted to the same target on the same rows. They may transform it differently.

    Returns
    -------
    DataFrame, with a row for each model, the best first
        `loo` is the leave-one-out log score. `difference` is measured from the best model's and
        `se` is its standard error: within two of those, the data has not told the models apart.
        `loo_error` is the root mean square error of the same predictions. `log_evidence` comes
        last, because a weak prior makes it arbitrary. All are for the target in its own units.

        A result of `analyse`, given alone, also meets the other bases. Its prior is tuned, so
        that table is ranked by `log_evidence`, measured from the winner's, and has `probability`.

    Examples
    --------
    >>> straight = blr.regress("food ~ income", blr.data.engel())
    >>> logged = blr.regress("log(food) ~ log(income)", blr.data.engel())
    >>> list(blr.analysis.compare(straight, logged).index)
    ['log(food) ~ log(income)', 'food ~ income']
    """
    fits = [fit, *others]
    for model in fits:
        if not isinstance(model, Fit):
            raise ValueError(
                f"compare takes results of regress or analyse, as in compare(first, second), not a "
                f"{type(model).__name__}"
            )
    if others:
        _check_same_rows(fits)
        _check_densities(fits)
        return _by_leave_one_out(_named(fits))
    if isinstance(fit, Analysis):
        return _by_evidence(_other_analyses(fit))
    return _by_leave_one_out(_simpler_regressions(fit))


def _check_same_rows(fits: Sequence[Fit]) -> None:
    first = fits[0].rows[fits[0].target]
    for fit in fits[1:]:
        other = fit.rows[fit.target]
        if len(other) == len(first) and (other.to_numpy() == first.to_numpy()).all():
            continue
        if fit.target != fits[0].target:
            raise ValueError(
                f"these models predict different columns, {first.name!r} and {other.name!r}. To "
                "try a transformed target, write it in the formula, as in log(y) ~ x"
            )
        used = list(dict.fromkeys(name for model in fits for name in model.rows))
        raise ValueError(
            f"these models were fitted to different rows ({len(first):,} and {len(other):,}), or "
            "to rows in another order, so their scores cannot be compared. Fit each to "
            f"table.dropna(subset={used!r})"
        )


def _check_densities(fits: Sequence[Fit]) -> None:
    y = fits[0].rows[fits[0].target].to_numpy(dtype=float)
    transforms = {fit.transform for fit in fits}
    if len(transforms) > 1 and any(transform.is_steep(y) for transform in transforms):
        raise ValueError(
            "a square root gives a target of zero an infinite density, so it cannot be compared "
            "with another scale. Shift the target a little, as in sqrt(y + 0.5), or use log1p(y)"
        )


def _named(fits: Sequence[Analysis | Regression]) -> dict[str, Analysis | Regression]:
    named: dict[str, Analysis | Regression] = {}
    for place, fit in enumerate(fits, 1):
        name = fit.formula
        if isinstance(fit, Analysis):
            name += " (shrinking prior)"
        elif fit.stated_priors or fit.stated_noise:
            name += " (stated prior)"
        named[f"{name} (model {place})" if name in named else name] = fit
    return named


def _simpler_regressions(fit: Regression) -> dict[str, Analysis | Regression]:
    formula = fit.encoding.formula
    rivals = {}
    if 1 < len(formula.terms) <= _MOST_LEFT_OUT:
        rivals = {f"without {term}": simpler for term, simpler in formula.simpler().items()}
    if formula.terms:
        rivals["no predictors"] = replace(formula, terms=(), has_intercept=True)
    fits: dict[str, Analysis | Regression] = {"this model": fit}
    for name, rival in rivals.items():
        priors = _lasting_priors(fit, rival) if fit.stated else {}
        fits[name] = regress_quietly(str(rival), fit.rows, priors, fit.stated_noise)
    return fits


def _lasting_priors(fit: Regression, rival: Formula) -> dict[str, Normal]:
    """Return the stated priors that still apply. An intercept's does not: any term moves it."""
    encoding = Encoding.learn(rival, fit.rows)
    lasting = set(prior_names(encoding)) - _intercepts(encoding) - _intercepts(fit.encoding)
    return {name: belief for name, belief in fit.stated if name in lasting}


def _intercepts(encoding: Encoding) -> set[str]:
    """Return the names of the intercept, or of the one for each label that stands in for it."""
    if encoding.formula.has_intercept:
        return {encoding.labels[0]}
    names: set[str] = set()
    for block in encoding.blocks:
        variables = [encoding.variables[part.variable] for part in block.parts]
        has_every_label = not any(part.reduced for part in block.parts)
        if has_every_label and all(isinstance(variable, Indicators) for variable in variables):
            names |= {block.term, *encoding.labels[block.columns]}
    return names


def _by_leave_one_out(fits: dict[str, Analysis | Regression]) -> pd.DataFrame:
    scores = {}
    errors = {}
    for name, fit in fits.items():
        left_out = fit.leave_one_out()
        scores[name] = left_out.log_density.to_numpy()
        errors[name] = _typical_error(fit, left_out)
    best = max(scores.values(), key=np.sum)
    lines = {
        name: {
            "loo": scores[name].sum(),
            "difference": (scores[name] - best).sum(),
            # The difference is a sum over the rows, so its error comes from how they scatter.
            "se": np.sqrt(len(best)) * np.std(scores[name] - best, ddof=1),
            "loo_error": errors[name],
            "weights": len(fit.encoding.labels),
            "log_evidence": _evidence_in_own_units(fit),
        }
        for name, fit in fits.items()
    }
    table = pd.DataFrame.from_dict(lines, orient="index").rename_axis("model")
    return table.sort_values("loo", ascending=False, kind="stable")


def _evidence_in_own_units(fit: Analysis | Regression) -> float:
    if isinstance(fit, Analysis):
        return fit.log_evidence - len(fit.rows) * np.log(fit.target_scale)
    return fit.log_evidence


def _typical_error(fit: Fit, left_out: pd.DataFrame) -> float:
    errors = fit.rows[fit.target].to_numpy(dtype=float) - left_out.predicted.to_numpy()
    return float(np.sqrt(np.mean(errors**2)))


def _other_analyses(fit: Analysis) -> dict[str, Analysis]:
    """Each rival gets the share `explained` that suits it. One too large is passed over."""
    rows = fit.rows
    predictors = list(fit.predictors)
    rivals = {f"{fit.basis} (this model)": (predictors, fit.basis)}
    seen = [fit.encoding.labels]
    for basis in BASES:
        with suppress(ValueError):
            labels = Encoding.learn(Formula.of_columns(fit.target, predictors), rows, basis).labels
            if labels not in seen:
                seen.append(labels)
                rivals[basis] = (predictors, basis)
    if 1 < len(predictors) <= _MOST_LEFT_OUT:
        for name in predictors:
            rivals[f"without {name}"] = ([p for p in predictors if p != name], fit.basis)
    if predictors:
        rivals["no predictors"] = ([], fit.basis)
    fits = {}
    for name, (columns, basis) in rivals.items():
        with suppress(ValueError):
            fits[name] = analyse_quietly(rows, fit.target, columns, basis)
    return fits


def _by_evidence(fits: dict[str, Analysis]) -> pd.DataFrame:
    evidence = np.array([fit.log_evidence for fit in fits.values()])
    columns = {
        "weights": [len(fit.encoding.labels) for fit in fits.values()],
        "log_evidence": evidence - evidence.max(),
        "probability": softmax(evidence),
        "loo_error": [_typical_error(fit, fit.leave_one_out()) for fit in fits.values()],
    }
    table = pd.DataFrame(columns, pd.Index(list(fits), name="model"))
    return table.sort_values("log_evidence", ascending=False, kind="stable")
