import numpy as np
import pytest
import scipy.sparse

from xorcast import gf2


def reduced(matrix):
    """The obvious elimination."""
    matrix, top = matrix.copy(), 0
    for column in range(matrix.shape[1]):
        below = np.flatnonzero(matrix[top:, column])
        if len(below):
            matrix[[top, top + below[0]]] = matrix[[top + below[0], top]]
            others = [row for row in np.flatnonzero(matrix[:, column]) if row != top]
            matrix[others] ^= matrix[top]
            top += 1
    return matrix[:top]


@pytest.mark.parametrize("shape", [(0, 0), (0, 5), (5, 0), (1, 1), (7, 9), (64, 64), (65, 130), (200, 63), (3, 5000)])
def test_each_operation_agrees_with_the_obvious_one(shape):
    random = np.random.default_rng(1)
    matrix = (random.random(shape) < 0.1).astype(np.uint8)
    expected = reduced(matrix)
    assert gf2.rank(matrix) == gf2.rank(matrix.T) == len(expected)
    assert np.array_equal(gf2.echelon_form(matrix), expected)
    kernel = gf2.kernel(matrix)
    assert gf2.rank(kernel) == len(kernel) == shape[1] - len(expected) and not (matrix @ kernel.T % 2).any()
    right = random.integers(0, 2, (shape[1], 70))
    assert np.array_equal(gf2.product(matrix, right), matrix @ right % 2)


def test_bad_matrices_are_refused():
    for call, cause in [
        (lambda: gf2.rank([1, 0]), "shape"),
        (lambda: gf2.rank([[1, 2]]), "must be 0 or 1"),
        (lambda: gf2.product([[1, 0]], [[1, 0]]), "cannot multiply"),
        (lambda: gf2.kernel(np.zeros((1, 10**7), bool)), "memory"),
        (lambda: gf2.product(np.zeros((10**7, 0)), np.zeros((0, 10**7))), "memory"),
    ]:
        with pytest.raises(ValueError, match=cause):
            call()


@pytest.mark.parametrize("kind", [scipy.sparse.csr_matrix, scipy.sparse.coo_array, scipy.sparse.lil_array])
def test_a_sparse_matrix_is_its_dense_one(kind):
    assert gf2.rank(kind(1 - np.eye(3, dtype=int))) == 2
    with pytest.raises(ValueError, match="memory"):
        gf2.rank(kind((10**6, 10**7)))
