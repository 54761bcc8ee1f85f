"""Peers for characteristic polynomials."""

import os
from collections.abc import Callable
from typing import Any

import flint
from harness import main
from numpy.typing import NDArray


def flint_charpoly(entries: NDArray[Any]) -> Callable[[], object]:
    """The coefficients come by rising power."""
    flint.ctx.threads = int(os.environ["PEER_NUM_THREADS"])
    matrix = flint.fmpz_mat([[int(entry) for entry in row] for row in entries])
    return lambda: matrix.charpoly().coeffs()


if __name__ == "__main__":
    main({"flint": flint_charpoly})
