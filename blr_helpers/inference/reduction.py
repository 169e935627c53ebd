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


def row_blocks(n_rows: int, block_rows: int = 4096) -> list[slice]:
    """Cut the rows into blocks, so that work on one block at a time needs little memory."""
    return [slice(start, start + block_rows) for start in range(0, n_rows, block_rows)]


def reduce_rows(Phi: Array, y: Array) -> Reduction:
    """Factorise [Φ y] a block of rows at a time, so that memory does not grow with N."""
    n_points, n_weights = Phi.shape
    width = n_weights + 1
    block_rows = max(_BLOCK_ENTRIES // width, 8 * width)
    triangle = np.zeros((0, width))
    for rows in row_blocks(n_points, block_rows):
        # The triangle so far stands in for all the rows before these.
        held = len(triangle)
        stack = np.empty((held + len(y[rows]), width), order="F")
        stack[:held] = triangle
        stack[held:, :-1] = Phi[rows]
        stack[held:, -1] = y[rows]
        panel_width = min(*stack.shape, max(4, width // 8))
        factored, _, _ = dgeqrt(panel_width, stack, overwrite_a=True)  # QR cannot fail
        triangle = np.triu(factored[:width])
    square = np.zeros((width, width))
    square[: len(triangle)] = triangle
    return Reduction(
        R=square[:-1, :-1],
        z=square[:-1, -1],
        leftover=float(square[-1, -1] ** 2),
        n_points=n_points,
        columns=labels_of(Phi).last,
    )
