import numpy as np
import pytest

from demolib.kin.engine.bands import ROWS, blocks, count_blocks, multiply


@pytest.mark.parametrize("band", [range(3, 9), range(-20, -4), range(1)])
@pytest.mark.parametrize("rows", [1, ROWS, 2 * ROWS + 1])
def test_the_product_by_blocks_is_the_full_product(band, rows):
    random = np.random.default_rng(1)
    matrix = np.triu(np.tril(random.random((100, 100)), band[-1]), band[0])
    values, wanted = random.random((100, 4)), slice(30, 30 + rows)
    found = multiply(blocks(matrix, 30, count_blocks(wanted), band), values[30 + band[0] :], rows)
    assert found == pytest.approx(matrix[wanted] @ values)
