"""Turn what a caller passed into float64 arrays, or say what is wrong with it."""

from collections.abc import Sequence
from itertools import chain
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.ma import MaskedArray
from numpy.typing import ArrayLike, NDArray

from .labels import labels_of, match_labels, match_rows, with_labels

Array: TypeAlias = NDArray[Any]
Seed: TypeAlias = int | np.random.Generator | None

_LISTS = (list, tuple)


class Precisions(NamedTuple):
    """The precision of the weights' prior, and that of the noise."""

    alpha: float
    beta: float


def _holds_masks(parts: Sequence[Any]) -> bool:
    """Search nested lists a level at a time, which is quick however long they are."""
    for kind in set(map(type, parts)):
        if issubclass(kind, MaskedArray):
            return True
        if issubclass(kind, _LISTS):
            inner = chain.from_iterable(part for part in parts if type(part) is kind)
            if _holds_masks(list(inner)):
                return True
    return False


def keep_masks(values: Any) -> Any:
    """Stack a list that holds masked arrays, whose masks NumPy would drop. Leave all else alone."""
    if isinstance(values, _LISTS) and _holds_masks(values):
        return np.ma.stack([keep_masks(part) for part in values])
    return values


def hidden_as_nan(values: Any) -> Any:
    """Put NaN in the place of each masked entry."""
    values = keep_masks(values)
    if isinstance(values, MaskedArray):
        return np.ma.filled(values.astype(float), np.nan)
    return values


def refuse_hidden(name: str, values: Any) -> None:
    """Refuse masked entries, because the numbers under a mask are not data."""
    values = keep_masks(values)
    if isinstance(values, MaskedArray) and values.mask.any():
        place = np.argwhere(values.mask)[0].tolist() or ""
        raise ValueError(
            f"{name}{place} is masked (a missing value); leave it out, with the same row of any "
            "array that goes with it, or give it a value with .filled()"
        )


def as_finite(name: str, values: ArrayLike) -> Array:
    """Return `values` as float64, with their labels, and without a copy where they already are."""
    refuse_hidden(name, values)
    try:
        if np.iscomplexobj(values):
            raise TypeError("it holds complex numbers")
        array = np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be an array of real numbers: {error}") from None
    # A finite sum clears every entry without building a second array of the same size.
    with np.errstate(over="ignore", invalid="ignore"):
        suspect = not np.isfinite(array.sum())
    if suspect:
        _refuse_non_finite(name, np.atleast_1d(array))
    if isinstance(values, _LISTS) and array.ndim > 1 and len(array):
        return with_labels(array, last=_labels_of_parts(name, values))
    return with_labels(array, *labels_of(values))


def _refuse_non_finite(name: str, array: Array) -> None:
    places = np.argwhere(~np.isfinite(array))
    if len(places):
        place = places[0].tolist()
        kind = "NaN (a missing value)" if np.isnan(array[*place]) else "infinite"
        raise ValueError(f"{name}{place} is {kind}; every entry must be a finite number")


def _labels_of_parts(name: str, parts: Sequence[Any]) -> Any:
    """Return the labels that the Series or DataFrames in a list share along their last axis."""
    if labels_of(parts[0]).last is None:
        return None
    return match_labels({f"{name}[{k}]": labels_of(part).last for k, part in enumerate(parts)})


def as_vector(name: str, values: ArrayLike) -> Array:
    """Return a flat array. A single column is flattened, so it can never broadcast to N × N."""
    array = as_finite(name, values)
    if array.ndim > 2 or (array.ndim == 2 and array.shape[1] != 1):
        raise ValueError(f"{name} must be a flat array or one column, but has shape {array.shape}")
    return with_labels(array.reshape(-1), labels_of(array).first)


def as_design(name: str, values: ArrayLike, n_weights: int | None = None) -> Array:
    """Return an (N, M) design matrix, with M = `n_weights` if that is given."""
    array = as_finite(name, values)
    if array.ndim != 2 or array.shape[1] == 0:
        raise ValueError(
            f"{name} must have a row for each point and a column for each weight, but has shape "
            f"{array.shape}; build it with a basis, as in Polynomial(1)(x)"
        )
    if n_weights is not None and array.shape[1] != n_weights:
        raise ValueError(
            f"{name} has {array.shape[1]} columns but there are {n_weights} weights; "
            "use the same basis throughout"
        )
    return array


def as_data(Phi: ArrayLike, y: ArrayLike, n_weights: int | None = None) -> tuple[Array, Array]:
    """Return a design matrix and its targets, of matching length and index."""
    Phi = as_design("Phi", Phi, n_weights)
    y = as_vector("y", y)
    if len(Phi) != len(y):
        raise ValueError(f"Phi has {len(Phi)} rows but y has {len(y)} values; they must match")
    return Phi, with_labels(y, match_rows(y=y, Phi=Phi))


def as_observed(y: ArrayLike, predictions: Array) -> Array:
    """Return one observed value for each prediction, in the same order."""
    y = as_vector("y", y)
    if len(y) != len(predictions):
        raise ValueError(f"y has {len(y)} values but there are {len(predictions)} predictions")
    match_rows(predictions=predictions, y=y)
    return y


def as_positive(name: str, value: Any) -> float:
    """Return a finite number above zero."""
    refuse_hidden(name, value)
    number = np.asarray(value)
    if number.ndim or number.dtype.kind not in "iuf" or not 0 < number < np.inf:
        raise ValueError(f"{name} must be one finite number above zero, not {value!r}")
    return float(number)


def as_count(name: str, value: Any, least: int = 0) -> int:
    """Return a whole number that is `least` or more."""
    if isinstance(value, bool) or not isinstance(value, int | np.integer) or value < least:
        raise ValueError(f"{name} must be a whole number, {least} or more, not {value!r}")
    return int(value)


def as_precisions(start: Any) -> Precisions:
    """Return the pair (α, β) that a caller gave as `start`."""
    if np.shape(start) != (2,):
        raise ValueError(f"start must be a pair (alpha, beta), not {start!r}")
    alpha, beta = start
    return Precisions(as_positive("start's alpha", alpha), as_positive("start's beta", beta))


def check_lapack(info: int, problem: str) -> None:
    """Raise for a failure, which a bare LAPACK routine reports only by a non-zero `info`."""
    if info:
        raise np.linalg.LinAlgError(f"{problem} (LAPACK's info is {info})")


def tail_probability(level: float) -> float:
    """Return the probability on each side of a central interval that holds `level`."""
    if not 0 < level < 1:
        raise ValueError(f"level must lie between 0 and 1 (0.95 for 95%), not {level!r}")
    return (1 - level) / 2


def read_only(values: ArrayLike) -> Array:
    """Return a copy that cannot be edited, for keeping in a result."""
    array = np.array(values, dtype=np.float64)
    array.flags.writeable = False
    return with_labels(array, *labels_of(values))


def set_fields(frozen: object, **fields: object) -> None:
    """Fill in a frozen dataclass from its own constructor."""
    for name, value in fields.items():
        object.__setattr__(frozen, name, value)
