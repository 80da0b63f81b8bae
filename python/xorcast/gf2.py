"""Linear algebra over GF(2).

A matrix is any array-like, or sparse matrix of SciPy, that holds booleans or 0 and 1. Results are arrays of uint8.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _bits, _engine

__all__ = ["echelon_form", "kernel", "product", "rank"]


def rank(matrix: ArrayLike) -> int:
    """The rank."""
    return _native("matrix", matrix).rank()


def echelon_form(matrix: ArrayLike) -> NDArray[np.uint8]:
    """The reduced row echelon form, without its zero rows."""
    return _array(_native("matrix", matrix).echelon_form())


def kernel(matrix: ArrayLike) -> NDArray[np.uint8]:
    """A basis, as rows, of the vectors x with `matrix @ x = 0`."""
    return _array(_native("matrix", matrix).kernel())


def product(left: ArrayLike, right: ArrayLike) -> NDArray[np.uint8]:
    """`left @ right`, mod 2."""
    return _array(_native("left", left).product(_native("right", right)))


def _native(name: str, matrix: ArrayLike) -> _engine.Matrix:
    array = _bits.as_array(name, matrix, ("rows", "columns"))
    return _engine.Matrix.unpack(array.shape[0], array.shape[1], _bits.pack(name, array))


def _array(matrix: _engine.Matrix) -> NDArray[np.uint8]:
    return _bits.unpack(matrix.packed(), matrix.shape())
