"""Helpers for the course on Bayesian linear regression.

Importing this loads NumPy and SciPy only. Everything heavier loads on first use.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .inference.bases import (
    FourierBasis,
    GaussianBasis,
    IdentityBasis,
    Polynomial,
    SigmoidBasis,
    kmeans_centers,
)
from .inference.chains import Chains
from .inference.comparison import compare_models
from .inference.distributions import Gamma, Gaussian
from .inference.evidence import evidence_parts, log_evidence, log_evidence_grid
from .inference.gibbs import gibbs
from .inference.least_squares import gradient_descent, least_squares
from .inference.leave_one_out import leave_one_out
from .inference.metropolis import metropolis
from .inference.mixture import GaussianMixture
from .inference.normal_gamma import NormalGamma
from .inference.posterior import posterior
from .inference.predictive import equivalent_kernel, predictive
from .inference.proposals import GaussianWalk, UniformWalk
from .inference.tuning import maximize_evidence
from .inference.variational import variational

if TYPE_CHECKING:
    from .analysis.regressing import regress
    from .analysis.weak_prior import Normal
    from .data.table import read_table

__all__ = [
    "Chains",
    "FourierBasis",
    "Gamma",
    "Gaussian",
    "GaussianBasis",
    "GaussianMixture",
    "GaussianWalk",
    "IdentityBasis",
    "Normal",
    "NormalGamma",
    "Polynomial",
    "SigmoidBasis",
    "UniformWalk",
    "compare_models",
    "equivalent_kernel",
    "evidence_parts",
    "gibbs",
    "gradient_descent",
    "kmeans_centers",
    "least_squares",
    "leave_one_out",
    "log_evidence",
    "log_evidence_grid",
    "maximize_evidence",
    "metropolis",
    "posterior",
    "predictive",
    "read_table",
    "regress",
    "variational",
]
_LOADED_LATER = {
    "Normal": ".analysis.weak_prior",
    "read_table": ".data.table",
    "regress": ".analysis.regressing",
}


def __getattr__(name: str) -> Any:
    if name in _LOADED_LATER:
        return getattr(import_module(_LOADED_LATER[name], __name__), name)
    if name in ("analysis", "data", "exercises", "explorers", "plots"):
        return import_module(f".{name}", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
