"""LAPACK reports a failure only in its last result, beside numbers that mean nothing."""

from importlib import import_module

import numpy as np
import pytest

import blr_helpers as blr
from blr_helpers.inference.distributions import from_precision_root


def test_a_singular_root_is_refused():
    with pytest.raises(ValueError, match="a variance is zero or infinite"):
        from_precision_root(np.zeros(2), np.array([[1.0, 1.0], [0.0, 0.0]]))


@pytest.mark.parametrize(
    ("module", "routine", "message"),
    [("posterior", "dtrtrs", "precision is singular"), ("evidence", "dgejsv", "singular values")],
)
def test_a_routine_s_failure_is_raised(module, routine, message, monkeypatch):
    module = import_module(f"blr_helpers.inference.{module}")
    real = getattr(module, routine)
    monkeypatch.setattr(module, routine, lambda *given, **named: (*real(*given, **named)[:-1], 1))
    with pytest.raises(ValueError, match=message):
        blr.maximize_evidence([[1], [1], [1]], [1, 2, 3])
