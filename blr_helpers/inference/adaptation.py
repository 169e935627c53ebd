"""The default Metropolis proposal: a Gaussian walk that fits itself to the target in warm-up."""

import numpy as np
from scipy.linalg import qr, solve_triangular

from .checks import Array

_MOST_ROUNDS = 20  # a density of infinite area could be climbed for ever
_MOST_FOR_WALKING = 5  # parameters; with more, a walk alone often fails R-hat at 5,000 draws
_LEAP_EVERY = 8  # steps, so a target on which every leap is refused loses only an eighth


def usual_warmup(n_parameters: int) -> int:
    """Return the number of steps in which a walk can learn a target that it has reached."""
    return 500 * (n_parameters + 1)


class LearningWalk:
    """A Gaussian walk that learns in rounds, for as long as `is_learning`.

    A round first probes one axis at a time, to find its scale. Then it moves along all of them
    together, shaped like the chains' recent paths, while each chain tunes its own step length.

    A chain that is still climbing has seen the way in, and not the target. So it starts a new
    round, which makes the warm-up longer, unless `n_warmup` fixes its length.

    A walk needs about 3 D steps to forget where it was. So with many parameters, an occasional
    step after warm-up is a leap: a fresh draw from the Gaussian that was fitted to the paths.
    It is accepted or rejected like any other proposal, so a poor fit cannot bias the draws.
    """

    def __init__(self, n_chains: int, n_parameters: int, n_warmup: int | None) -> None:
        self.n_parameters = n_parameters
        usual = usual_warmup(n_parameters)
        self.longest_round = usual if n_warmup is None else n_warmup
        self.steps_left = _MOST_ROUNDS * usual if n_warmup is None else n_warmup
        self.n_learnt = 0
        self.window = max(5 * n_parameters, 25)
        # The best acceptance rate falls from 0.44 in one dimension towards 0.234 in many.
        self.target_rate = 0.234 + 0.206 / n_parameters
        self.recent_heights = np.empty((100 * n_parameters, n_chains))
        self.record_height = np.full(n_chains, -np.inf)
        self.cov_root = np.eye(n_parameters)
        self.n_since_warmup = 0
        self._start_round(np.eye(n_parameters), np.ones((n_chains, n_parameters)))

    @property
    def is_learning(self) -> bool:
        """Whether the warm-up has steps still to take."""
        return self.age < len(self.path)

    def __call__(self, current: Array, rng: np.random.Generator) -> tuple[Array, Array | float]:
        z = rng.standard_normal(current.shape)
        if self.age < self.n_probes:
            axis = self.age % self.n_parameters
            distance = self.widths[:, axis] * z[:, axis]
            return current + distance[:, None] * self.axes[:, axis], 0.0
        if not self.is_learning and self.n_parameters > _MOST_FOR_WALKING:
            self.n_since_warmup += 1
            if self.n_since_warmup % _LEAP_EVERY == 0 and self.centre is not None:
                return self._leap(current, self.centre, z)
        return current + self.step * (z @ self.cov_root.T), 0.0

    def _leap(self, current: Array, centre: Array, z: Array) -> tuple[Array, Array]:
        """Propose a point that owes nothing to the current one, with its Hastings correction."""
        offsets = (current - centre).T
        z_back = solve_triangular(self.cov_root, offsets, lower=True, check_finite=False).T
        # ln q(current) − ln q(proposed), where q is N(centre, cov_root cov_rootᵀ)
        log_correction = (np.vecdot(z, z) - np.vecdot(z_back, z_back)) / 2
        return centre + z @ self.cov_root.T, log_correction

    def learn(self, current: Array, height: Array, accepted: Array) -> None:
        """Lengthen the steps after an acceptance, and shorten them after a rejection."""
        self.path[self.age] = current
        self.recent_heights[self.age % len(self.recent_heights)] = height
        if self.age < self.n_probes:
            self.widths[:, self.age % self.n_parameters] *= np.where(accepted, 2, 0.5)
            if self.age == self.n_probes - 1:
                self.cov_root = self.axes * np.median(self.widths, axis=0) / 2
        else:
            share_left = 1 - self.age / len(self.path)
            self.step *= np.exp(0.2 * share_left**2 * (accepted[:, None] - self.target_rate))
            # The last tenth settles the step length for the final shape.
            if (self.age - self.n_probes + 1) % self.window == 0 and share_left > 0.1:
                self._reshape()
        self.age += 1
        self.n_learnt += 1
        self.steps_left -= 1
        if self.age % len(self.recent_heights) == 0:
            self._start_again_if_climbing()

    def _start_round(self, axes: Array, widths: Array) -> None:
        """Begin to probe along the columns of `axes`, with each chain's row of `widths`."""
        length = min(self.longest_round, self.steps_left)
        self.age = 0
        self.path = np.empty((length, *widths.shape))
        self.n_probes = min(60 * self.n_parameters, length // 4)
        self.centre: Array | None = None  # until the first window of the round has been seen
        self.axes = axes
        self.widths = widths
        self.step = np.full((len(widths), 1), 2.38 / np.sqrt(self.n_parameters))

    def _reshape(self) -> None:
        # Older steps are forgotten, because they show the way in and not the target.
        span = max((self.age - self.n_probes) // 2, self.window)
        thinning = 1 + span // 200
        recent = self.path[self.age + 1 - span : self.age + 1 : thinning]
        self.centre = recent.mean(axis=(0, 1))
        rows = (recent - recent.mean(axis=0)).reshape(-1, self.n_parameters)
        # The present shape counts as a few more rows, so that no direction can collapse.
        rows = np.vstack([rows, np.sqrt(2 * self.n_parameters) * self.cov_root.T])
        _, triangle = qr(rows, mode="economic", check_finite=False)
        self.cov_root = triangle.T / np.sqrt(len(rows) + self.n_parameters)

    def _start_again_if_climbing(self) -> None:
        # A chain that has arrived seldom beats its own record, and never stays well above it.
        climbing = np.median(self.recent_heights, axis=0) > self.record_height + 1
        self.record_height = np.maximum(self.record_height, self.recent_heights.max(axis=0))
        just_begun = self.age == len(self.recent_heights)
        has_time = self.steps_left >= usual_warmup(self.n_parameters) // 2
        if climbing.any() and has_time and not just_begun and np.isfinite(self.cov_root).all():
            # Probing along the shape's own axes lets a chain stride down a slanting valley.
            axes, scales, _ = np.linalg.svd(self.cov_root)
            self._start_round(axes, self.step * scales)
