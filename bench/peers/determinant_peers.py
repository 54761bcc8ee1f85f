"""Peers for exact determinants, and for Pfaffians."""

import os
from collections.abc import Callable
from typing import Any

import flint
import numpy as np
from harness import main
from numpy.typing import NDArray
from pfapack.ctypes import pfaffian


def flint_determinant(entries: NDArray[Any]) -> Callable[[], object]:
    flint.ctx.threads = int(os.environ["PEER_NUM_THREADS"])
    matrix = flint.fmpz_mat([[int(entry) for entry in row] for row in entries])
    return lambda: matrix.det()


def pfapack_pfaffian(entries: NDArray[Any]) -> Callable[[], object]:
    matrix = np.asfortranarray(entries)
    return lambda: pfaffian(matrix)


if __name__ == "__main__":
    main({"flint": flint_determinant, "pfapack": pfapack_pfaffian})
