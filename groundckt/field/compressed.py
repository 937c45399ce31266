"""The leakage matrix of a very large mesh as a hierarchical matrix, solved by conjugate gradients.

Blocks between well-separated clusters have low rank, and are built from a sample of their rows and columns that is
checked on other entries.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from groundckt.constants import Array
from groundckt.errors import RunError
from groundckt.field.couplings import SOFTEN, Sources, near_entries
from groundckt.geometry.plane import norm
from groundckt.notices import progress
from groundckt.threads import in_threads

_LEAF = 220
_BLOCK_ERROR = 2e-5
_RESIDUAL = 1e-6
_FIRST_SAMPLE = 28


class _Cluster(NamedTuple):
    """A run of the sorted segments, with its bounding box."""

    rows: slice
    low: Array
    high: Array
    halves: tuple["_Cluster", ...]


def _cluster(centre: Array, order: Array, start: int, stop: int) -> _Cluster:
    """Sorts `order` so that each half of each cluster is a run."""
    points = centre[order[start:stop]]
    low, high, middle = points.min(axis=0), points.max(axis=0), (start + stop) // 2
    if stop - start <= _LEAF:
        return _Cluster(slice(start, stop), low, high, ())
    order[start:stop] = order[start:stop][points[:, (high - low).argmax()].argsort(kind="stable")]
    return _Cluster(
        slice(start, stop), low, high, (_cluster(centre, order, start, middle), _cluster(centre, order, middle, stop))
    )


def _pairs(first: _Cluster, second: _Cluster) -> Iterator[tuple[slice, slice, bool]]:
    """The blocks on and below the diagonal, and whether each is between separated clusters."""
    gap = norm(np.maximum(0, np.maximum(first.low - second.high, second.low - first.high)))
    is_far = bool(gap > 0.5 * max(norm(one.high - one.low) for one in (first, second)))
    if is_far or not (first.halves and second.halves):
        yield first.rows, second.rows, is_far
        return
    for a in first.halves:
        for b in second.halves:
            if a.rows.start >= b.rows.start:
                yield from _pairs(a, b)


class Compressed:
    """Point sources at the centres, with a sparse correction between near segments."""

    def __init__(self, sources: Sources) -> None:
        from scipy.sparse import csr_array

        self._medium, count = sources.quick, len(sources.pieces)
        self._order = np.arange(count)
        root = _cluster(sources.pieces.centre, self._order, 0, count)
        self._centre, pairs, self._blocks = sources.pieces.centre[self._order], list(_pairs(root, root)), []
        for block in in_threads(lambda pair: (*pair[:2], *self._factors(*pair)), pairs):
            self._blocks.append(block)
            progress(f"compressing {count} segments: {len(self._blocks) / len(pairs):.0%}")
        i, j, values = near_entries(sources)
        self._diagonal = np.bincount(i[i == j], values[i == j], count)
        i, j, values = (one[i != j] for one in (i, j, values))
        self._near = csr_array((values - sources.between_centres(i, j), (i, j)), (count, count))

    def _factors(self, rows: slice, columns: slice, is_far: bool) -> tuple[Array, Array | None]:
        """A block itself, or two thin matrices whose product it is."""
        p, q, block = self._centre[rows], self._centre[columns], self._medium.block
        rng, size = np.random.default_rng([rows.start, columns.start]), _FIRST_SAMPLE
        while is_far and size < min(len(p), len(q)) / 2:
            # Clusters are sorted in space, so evenly spaced members are spread over them.
            i, j = (np.linspace(0, len(one) - 1, size).astype(int) for one in (p, q))
            tall, wide = block(p, q[j], SOFTEN), block(p[i], q, SOFTEN)
            left, sizes, right = np.linalg.svd(tall[i])
            rank = int(np.count_nonzero(sizes > 3e-3 * _BLOCK_ERROR * sizes[0]))
            first, second = tall @ (right[:rank].T / sizes[:rank]), left[:, :rank].T @ wide
            i, j = rng.integers(len(p), size=40), rng.integers(len(q), size=40)
            tried = block(p[i], q[j], SOFTEN)
            if np.linalg.norm(first[i] @ second[:, j] - tried) < _BLOCK_ERROR * np.linalg.norm(tried):
                return first, second
            size *= 2
        whole = block(p, q, SOFTEN)
        if rows == columns:
            np.fill_diagonal(whole, 0)
        return whole / (1 + (rows == columns)), None

    def __matmul__(self, currents: Array) -> Array:
        x, y = currents[self._order], np.zeros(len(currents))
        for rows, columns, first, second in self._blocks:
            y[rows] += first @ (x[columns] if second is None else second @ x[columns])
            y[columns] += x[rows] @ first if second is None else x[rows] @ first @ second
        volts = self._diagonal * currents + self._near @ currents + self._near.T @ currents
        volts[self._order] += y
        return volts

    def solve(self, volts: Array) -> Array:
        """The currents for each column of `volts`."""
        from scipy.sparse import diags_array
        from scipy.sparse.linalg import LinearOperator, cg

        operator, solved = LinearOperator((len(volts),) * 2, self.__matmul__, dtype=float), []
        for number, column in enumerate(volts.T, 1):
            note = f"iterating for group {number} of {volts.shape[1]}"
            currents, failed = cg(
                operator,
                column,
                rtol=_RESIDUAL,
                maxiter=1500,
                M=diags_array(1 / self._diagonal),
                callback=lambda _, note=note: progress(note),
            )
            if failed:
                raise RunError("the iteration did not converge; look for conductors that nearly coincide")
            solved.append(currents)
        return np.transpose(solved)
