"""Peers for large, hard and sparse assignments."""

from collections.abc import Callable
from typing import Any

import numpy as np
from harness import main
from numpy.typing import NDArray
from ortools.graph.python.linear_sum_assignment import SimpleLinearSumAssignment

# OR-Tools takes only integers, and is quicker the fewer their digits.
LEVELS: float = 1e7


def ortools(rows: NDArray[Any], cols: NDArray[Any], costs: NDArray[Any]) -> Callable[[], object]:
    """Loading the arcs is not timed. The value is that of the rounded costs."""
    is_integer = bool(np.all(costs == np.round(costs)))
    scale = 1.0 if is_integer else LEVELS / float(np.abs(costs).max())
    solver = SimpleLinearSumAssignment()
    solver.add_arcs_with_cost(
        rows.astype(np.int32), cols.astype(np.int32), np.round(costs * scale).astype(np.int64)
    )

    def solve() -> float:
        if solver.solve() != solver.OPTIMAL:
            raise RuntimeError("OR-Tools found no assignment")
        return float(solver.optimal_cost() / scale)

    return solve


def dense(costs: NDArray[Any]) -> Callable[[], object]:
    rows, cols = np.indices(costs.shape)
    return ortools(rows.ravel(), cols.ravel(), costs.ravel())


def sparse(pairs: NDArray[Any]) -> Callable[[], object]:
    """The columns are the row, the column and the cost."""
    return ortools(pairs[:, 0] - 1, pairs[:, 1] - 1, pairs[:, 2])


if __name__ == "__main__":
    main({"dense": dense, "sparse": sparse})
