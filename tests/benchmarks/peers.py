"""Times the Python peers: peers.py NAME FOLDER [NUMBER...].

Inputs are NPY files in FOLDER. The answer goes to result.npy, and the time to seconds.npy.
The NAME learning-sets times nothing: it writes the classification sets of scikit-learn to FOLDER.
"""

import sys
import time
from pathlib import Path
from typing import Any, Callable

import numpy as np

Solve = Callable[[], Any]


def scikit_fmm(folder: Path, spacing: float, order: float) -> Solve:
    import skfmm

    phi, speed = np.load(folder / "phi.npy"), np.load(folder / "speed.npy")
    return lambda: skfmm.travel_time(phi, speed, dx=spacing, order=int(order))


def scipy_distances(folder: Path, epsilon: float) -> Solve:
    from scipy.sparse import csr_matrix
    from scipy.sparse.csgraph import dijkstra
    from scipy.spatial import cKDTree

    points, boundary = np.load(folder / "points.npy"), np.load(folder / "boundary.npy")

    def solve() -> Any:
        first, second = cKDTree(points).query_pairs(epsilon, output_type="ndarray").T
        lengths = np.linalg.norm(points[first] - points[second], axis=1)
        costs = csr_matrix((epsilon / 4 / (1 - lengths / epsilon), (first, second)),
                           shape=(len(points), len(points)))
        return dijkstra(costs, directed=False, indices=boundary, min_only=True)

    return solve


def write_learning_sets(folder: Path) -> None:
    """Each has one row a sample, whose last column is the class, from 0."""
    from sklearn import datasets

    for name in ("iris", "wine", "breast_cancer", "digits"):
        features, classes = getattr(datasets, f"load_{name}")(return_X_y=True)
        np.save(folder / f"{name}.npy", np.c_[features, classes])


def main() -> None:
    peers: dict[str, Callable[..., Solve]] = {"scikit-fmm": scikit_fmm, "scipy": scipy_distances}
    folder = Path(sys.argv[2])
    if sys.argv[1] == "learning-sets":
        write_learning_sets(folder)
        return
    solve = peers[sys.argv[1]](folder, *map(float, sys.argv[3:]))
    times: list[float] = []
    while len(times) < 5 and sum(times) < 4:  # The rule of `seconds` in harness.hpp.
        start = time.perf_counter()
        result = solve()
        times.append(time.perf_counter() - start)
    filled: Callable[..., Any] = np.ma.filled
    np.save(folder / "result.npy", filled(result, np.inf))
    np.save(folder / "seconds.npy", min(times))


main()
