"""The Lee-Carter model: the whole history of mortality as one index."""

import numpy as np

from demolib.ages import Array


def first_component(surface: Array) -> tuple[Array, Array, Array]:
    """The a(x), b(x) and k(t) whose a + b k comes closest to an array [year, age].

    b is scaled to add up to 1, and k adds up to 0.
    """
    ax = surface.mean(axis=0)
    u, s, v = np.linalg.svd(surface - ax, full_matrices=False)
    total = v[0].sum()
    return ax, v[0] / total, s[0] * u[:, 0] * total
