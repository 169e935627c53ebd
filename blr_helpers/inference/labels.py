"""Refuse pandas labels that contradict the order of the numbers.

The array functions pair their arguments by position. To notice when that is wrong, an array made
from a Series or a DataFrame is remembered together with its labels, and passes them on: from x to
Φ to the predictions, and from Φ's columns to the posterior's mean. It stays a plain NumPy array, so
anything that the caller computes from it has no labels.
"""

import logging
import sys
import weakref
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray


class Labels(NamedTuple):
    """The pandas Index along an array's first axis and along its last, or None for no labels."""

    first: Any = None
    last: Any = None


_UNLABELLED = Labels()
_REMEMBERED: dict[int, Labels] = {}  # by the array's id, for as long as the array lives


def labels_of(values: object) -> Labels:
    """Return the labels of a Series, of a DataFrame or of an array made from one."""
    # If pandas was never imported, nothing can have come from it.
    pandas = sys.modules.get("pandas")
    if pandas and isinstance(values, pandas.Series | pandas.DataFrame):
        return Labels(values.axes[0], values.axes[-1])
    return _REMEMBERED.get(id(values), _UNLABELLED)


def with_labels(array: NDArray[Any], first: Any = None, last: Any = None) -> NDArray[Any]:
    """Return the same numbers, remembered with these labels. A flat array needs only `first`."""
    if first is None and last is None:
        return array
    # A new view has an id of its own, so no array that the caller holds gains labels.
    view = array.view()
    _REMEMBERED[id(view)] = Labels(first, first if array.ndim == 1 else last)
    weakref.finalize(view, _REMEMBERED.pop, id(view))
    return view


def match_rows(**arrays: object) -> Any:
    """Check that the arrays' rows can be paired by position, and return their index, if any."""
    return match_labels({name: labels_of(array).first for name, array in arrays.items()}, rows=True)


def match_weights(**arrays: object) -> Any:
    """Check that the arrays' last axes list the weights in one order, and return their names."""
    return match_labels({name: labels_of(array).last for name, array in arrays.items()})


def match_labels(named: dict[str, Any], *, rows: bool = False) -> Any:
    """Check each sequence of labels against the first, and return that one. None is skipped."""
    given = [(name, labels) for name, labels in named.items() if labels is not None]
    if not given:
        return None
    first_name, first_labels = given[0]
    for name, labels in given[1:]:
        _compare(first_name, first_labels, name, labels, rows)
    return first_labels


def _compare(name: str, labels: Any, other_name: str, other: Any, rows: bool) -> None:
    # A difference in length gets a better message from the caller.
    if labels is other or len(labels) != len(other):
        return
    from pandas import Index, RangeIndex

    ours = Index(labels).to_flat_index()
    theirs = Index(other).to_flat_index()
    if ours.equals(theirs):
        return
    ours_shared = ours.isin(theirs)
    theirs_shared = theirs.isin(ours)
    differs = ours.to_numpy(object, na_value=None) != theirs.to_numpy(object, na_value=None)
    # A weight may go by two names, so long as no name changes its place.
    conflicts = differs if rows else differs & ours_shared
    if not conflicts.any():
        return
    k = conflicts.argmax()
    problem = (
        f"{name} and {other_name} have different pandas labels for their "
        f"{'rows' if rows else 'columns or entries'}: position {k} is {ours[k]} in {name}, but "
        f"{theirs[k]} in {other_name}"
    )
    # Labels that cannot be matched up may be meant to go by position: 0, 1, 2, … is what pandas
    # makes up for a new table, and x[:-1] with y[1:] is a lag.
    reordered = ours_shared.all() and theirs_shared.all()
    made_up = any(index.equals(RangeIndex(len(index))) for index in (ours, theirs))
    one_end_shared = np.count_nonzero(np.diff(ours_shared)) <= 1
    lagged = one_end_shared and np.array_equal(ours_shared, theirs_shared[::-1])
    if reordered or not (made_up or lagged):
        raise ValueError(
            f"{problem}. Give them the same labels in the same order, with .loc or .reindex, or "
            "take the labels off with .to_numpy() to pair them by position"
        )
    if rows:
        logging.getLogger(__name__).warning(
            f"{problem}. They were paired by position; if that is right, use .to_numpy() to say so."
        )
