"""One pass over the data that leaves all that any later step needs, in M × M numbers."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.linalg.lapack import dgeqrt

from .checks import Array
from .labels import labels_of

_BLOCK_ENTRIES = 2**15  # a block of rows this large stays in the processor's cache


@dataclass(frozen=True, eq=False)
class Reduction:
    """M rows that stand in for N: ‖y − Φw‖² = ‖z − Rw‖² + leftover for every w.

    R is the upper triangle of Φ = QR, z = Qᵀy, and `leftover` is the part of ‖y‖² that Q cannot
    reach. Both terms are sums of squares, so nothing cancels when the fit is nearly exact.
    """

    R: Array
    z: Array
    leftover: float
    n_points: int
    columns: Any = None  # the names of Φ's columns, if it had any

    def squared_error(self, w: Array) -> Array:
        """Return ‖y − Φw‖² for w of shape (M,) or (..., M)."""
        return ((self.z - w @ self.R.T) ** 2).sum(axis=-1) + self.leftover


def reduce_rows(Phi: Array, y: Array) -> Reduction:
    """Factorise [Φ y] a block of rows at a time, so that memory does not grow with N."""
    n_points, n_weights = Phi.shape
    width = n_weights + 1
    block_rows = max(_BLOCK_ENTRIES // width, 8 * width)
    triangle = np.zeros((0, width))
    for start in range(0, n_points, block_rows):
        rows, held = slice(start, start + block_rows), len(triangle)
        stack = np.empty((held + len(y[rows]), width), order="F")
        stack[:held], stack[held:, :-1], stack[held:, -1] = triangle, Phi[rows], y[rows]
        factored = dgeqrt(min(*stack.shape, max(4, width // 8)), stack, overwrite_a=True)[0]
        triangle = np.triu(factored[:width])
    square = np.zeros((width, width))
    square[: len(triangle)] = triangle
    leftover = float(square[-1, -1] ** 2)
    return Reduction(square[:-1, :-1], square[:-1, -1], leftover, n_points, labels_of(Phi).last)
