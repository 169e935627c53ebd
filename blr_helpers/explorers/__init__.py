"""The course's explorers, each of them one call, and the parts for building your own."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .chapters.appendix_gaussians import covariance_ellipse, slice_and_shadow
from .chapters.ch00_start_here import bayes_on_a_grid, guess_the_stretch
from .chapters.ch01_model_assumptions import basis_fit, descent_path, prior_curves
from .chapters.ch02_posterior import place_points, posterior, posterior_curves
from .chapters.ch03_metropolis_hastings import metropolis_steps, step_size
from .chapters.ch04_gibbs_sampling import gibbs_zigzag, learning_noise
from .chapters.ch05_predictive_distribution import kernel_at_x, predictive_bands
from .chapters.ch06_evidence import climb_evidence, effective_parameters
from .chapters.ch07_model_comparison import model_ranking, prior_width
from .chapters.ch08_variational_inference import lost_variance, variational_updates
from .chapters.ch09_limits_and_beyond import bumps_to_process, drag_outlier
from .chapters.ch11_several_predictors import choose_predictors, correlated_predictors
from .chapters.ch12_hierarchical_models import hamiltonian_path, shrinkage
from .chapters.ch13_decisions import bandit, next_measurement
from .machinery.controls import Choice, Clicks, Handle, LogSlider, NewData, Slider, Steps
from .machinery.explorer import Explorer
from .machinery.panels import Panel

if TYPE_CHECKING:
    from .chapters.ch10_your_own_data import change_units, prior_share
    from .workbench.workbench import Workbench

__all__ = [
    "Choice",
    "Clicks",
    "Explorer",
    "Handle",
    "LogSlider",
    "NewData",
    "Panel",
    "Slider",
    "Steps",
    "Workbench",
    "bandit",
    "basis_fit",
    "bayes_on_a_grid",
    "bumps_to_process",
    "change_units",
    "choose_predictors",
    "climb_evidence",
    "correlated_predictors",
    "covariance_ellipse",
    "descent_path",
    "drag_outlier",
    "effective_parameters",
    "gibbs_zigzag",
    "guess_the_stretch",
    "hamiltonian_path",
    "kernel_at_x",
    "learning_noise",
    "lost_variance",
    "metropolis_steps",
    "model_ranking",
    "next_measurement",
    "place_points",
    "posterior",
    "posterior_curves",
    "predictive_bands",
    "prior_curves",
    "prior_share",
    "prior_width",
    "shrinkage",
    "slice_and_shadow",
    "step_size",
    "variational_updates",
]

# These bring pandas, which would slow every other chapter's first cell.
_ON_FIRST_USE = {
    "Workbench": ".workbench.workbench",
    "change_units": ".chapters.ch10_your_own_data",
    "prior_share": ".chapters.ch10_your_own_data",
}


def __getattr__(name: str) -> Any:
    if name in _ON_FIRST_USE:
        return getattr(import_module(_ON_FIRST_USE[name], __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    """Let Tab offer the names that are not loaded yet."""
    return __all__
