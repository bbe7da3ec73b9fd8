"""Fast products with a matrix that is zero outside a band along its diagonal.

Parents and children are born 15 to 55 years apart, so most of a cohort matrix is zero. The band
is covered by small blocks, which step down the diagonal, and NumPy multiplies all in one call.
"""

import numpy as np

from demolib.core.ages import Array

ROWS = 12  # of a block


def count_blocks(rows: slice) -> int:
    """How many blocks cover these rows."""
    return max((rows.stop - rows.start + ROWS - 1) // ROWS, 0)


def blocks(matrix: Array, first: int, n: int, band: range, widen: int = 1) -> Array:
    """A view of `n` blocks from row `first` on, [block, row, column].

    Row r is needed in the columns r + k, for each k in `band`. Each block gets `widen` - 1
    extra rows and columns.
    """
    row, column = matrix.strides
    shape = (n, ROWS + widen - 1, ROWS + widen + len(band) - 2)
    corner = first * row + (first + band.start) * column
    return np.ndarray(shape, float, matrix.data, corner, (ROWS * (row + column), row, column))


def multiply(band: Array, values: Array, rows: int) -> Array:
    """The product of `blocks` and the rows of `values` that they span, cut or filled to `rows`."""
    n, _, width = band.shape
    row, column = values.strides
    shape = (n, width, values.shape[1])
    under_each_block = np.ndarray(shape, float, values.data, 0, (ROWS * row, row, column))
    result = np.empty((max(rows, n * ROWS), values.shape[1]))
    np.matmul(band, under_each_block, out=result[: n * ROWS].reshape(n, ROWS, -1))
    result[n * ROWS :] = 0
    return result[:rows]
