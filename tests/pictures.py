"""Compare two pictures of one figure, drawn in different ways."""

import numpy as np
from scipy import ndimage


def stray_pixels(first, second):
    """Count the pixels of either picture that are unlike everything near them in the other."""
    # At the size that is shown, so that a difference of smoothing at an edge averages out.
    first, second = (np.asarray(picture.reduce(2), dtype=np.int16) for picture in (first, second))
    stray = np.zeros(first.shape, dtype=bool)
    for one, other in ((first, second), (second, first)):
        stray |= one < ndimage.minimum_filter(other, (3, 3, 1)) - 70
        stray |= one > ndimage.maximum_filter(other, (3, 3, 1)) + 70
    # A pale fill that is wrong is a small difference, where neither picture has an edge.
    edges = [ndimage.morphological_gradient(one, (5, 5, 1)) > 3 for one in (first, second)]
    tint = ((np.abs(first - second) > 6) & ~edges[0] & ~edges[1]).any(axis=2)
    return int((stray.any(axis=2) | tint).sum())
