"""The thin-plate smoothing spline, as Nandakumar et al. (1997, section 9.2) map design rainfall."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...arrays import Floats, Integers
from ...messages import InputError, tr
from .fitted import Estimate, Known

#: Kilometres across that a kilometre of height may count for. Cross-validation picks one.
_EXAGGERATIONS = (10.0, 30.0, 100.0)
_THINNEST_NETWORK = 0.01
_FLAT_KM = 0.001
# GCV can have a false minimum at no smoothing, where close gauges throw the surface about.
_LEAST_RESIDUAL_FREEDOM = 0.05

_BLOCK = 4096
_ORDER = 8
_NEAR = 3.0
_NODES = np.cos(np.pi * (np.arange(_ORDER) + 0.5) / _ORDER)
_TO_NODES = np.linalg.inv(np.vander(_NODES))


def fit_spline(known: Known) -> Spline:
    """The spline in two variables or, where the spots have differing elevations, in three."""
    centred = known.positions_km - known.positions_km.mean(axis=0)
    along, across = np.linalg.svd(centred[:, :2], compute_uv=False)
    if across < _THINNEST_NETWORK * along:
        raise InputError(tr("The gauges stand in a line. Use inverse distance."))
    if centred.shape[1] == 3:
        tilt = np.linalg.lstsq(centred[:, :2], centred[:, 2], rcond=None)[0]
        if np.std(centred[:, 2] - centred[:, :2] @ tilt) < _FLAT_KM:
            raise InputError(
                tr("The gauges' elevations lie on one plane, so add nothing. Leave out the DEM.")
            )
        splines = (Spline(known, (1, 1, exaggeration)) for exaggeration in _EXAGGERATIONS)
        return min(splines, key=lambda each: float(np.sum((each.left_out() - known.values) ** 2)))
    return Spline(known, (1, 1))


class Spline:
    """Penalises second derivatives, by as much as generalised cross-validation (GCV) chooses.

    One eigendecomposition serves every column, every trial of the smoothing, and leaving one out.
    """

    def __init__(self, known: Known, stretch: tuple[float, ...]) -> None:
        self._middle, self._stretch = known.positions_km.mean(axis=0), np.array(stretch)
        self._knots = (known.positions_km - self._middle) * self._stretch
        plane = np.column_stack((np.ones(len(self._knots)), self._knots))
        kernel = _kernel(self._knots, self._knots)
        stiffness, modes = _bending_modes(kernel, plane)
        amplitudes = modes.T @ known.values

        #: What is added to the kernel's diagonal, for each column.
        self.smoothing = np.empty(known.values.shape[1])
        for family in np.unique(known.families):
            own = known.families == family
            self.smoothing[own] = _gcv_smoothing(stiffness, (amplitudes[:, own] ** 2).sum(axis=1))
        damping = 1 / (stiffness[:, None] + self.smoothing)
        self._weights = modes @ (amplitudes * damping)
        rest = known.values - kernel @ self._weights - self.smoothing * self._weights
        self._plane = np.linalg.lstsq(plane, rest, rcond=None)[0]
        self._left_out = known.values - self._weights / np.maximum(modes**2 @ damping, 1e-300)

        self.details = tr(
            "{freedom:.0f} degrees of freedom from {count} spots",
            freedom=len(plane) - self.smoothing[0] * damping[:, 0].sum(),
            count=len(plane),
        )
        if len(stretch) == 3:
            self.details += tr(", with elevation exaggerated {times:g} times", times=stretch[2])

    def left_out(self) -> Floats:
        return self._left_out

    def at(self, positions_km: Floats) -> Estimate:
        points = (positions_km - self._middle) * self._stretch
        values = np.empty((len(points), self._weights.shape[1]))
        for block in _blocks(points, np.arange(len(points))):
            values[block] = self._in_block(points[block])
        return Estimate(values)

    def _in_block(self, points: Floats) -> Floats:
        """Distant knots add up to something smooth, so it is interpolated from Chebyshev nodes."""
        low, high = points.min(axis=0), points.max(axis=0)
        centre, half = (low + high) / 2, np.maximum((high - low) / 2, 1e-6)
        far = np.abs(self._knots - centre).max(axis=1) > _NEAR * half.max()
        if min(far.sum(), len(points)) < 1.5 * _ORDER ** len(centre):
            return self._summed(points, np.arange(len(far))) + self._tilt(points)
        axes = np.meshgrid(*[_NODES] * len(centre), indexing="ij")
        nodes = centre + half * np.stack(axes, axis=-1).reshape(-1, len(centre))
        basis = np.ones((1, len(points)))
        for along in ((points - centre) / half).T:
            factor = _TO_NODES.T @ np.vander(along, _ORDER).T
            basis = (basis[:, None] * factor).reshape(-1, len(points))
        smooth = self._summed(nodes, np.flatnonzero(far)) + self._tilt(nodes)
        return basis.T @ smooth + self._summed(points, np.flatnonzero(~far))

    def _summed(self, points: Floats, knots: Integers) -> Floats:
        return _kernel(points, self._knots[knots]) @ self._weights[knots]

    def _tilt(self, points: Floats) -> Floats:
        return self._plane[0] + points @ self._plane[1:]


def _kernel(points: Floats, knots: Floats) -> Floats:
    """r² log r in two variables, and -r in three."""
    from scipy.spatial.distance import cdist

    if points.shape[1] == 3:
        return -cdist(points, knots)
    squares = cdist(points, knots, "sqeuclidean")
    squares += 1e-300
    kernel = np.log(squares)
    kernel *= squares
    kernel /= 2
    return kernel


def _bending_modes(kernel: Floats, plane: Floats) -> tuple[Floats, Floats]:
    """The kernel's eigenvalues and eigenvectors, among the shapes that are not a plane."""
    flat = np.linalg.qr(plane)[0]
    bending = kernel - flat @ (flat.T @ kernel)
    # The last term sorts the planes first, with negative eigenvalues.
    bending -= (bending @ flat + np.abs(kernel).max() * flat) @ flat.T
    stiffness, modes = np.linalg.eigh(bending)
    return stiffness[flat.shape[1] :].clip(0), modes[:, flat.shape[1] :]


def _gcv_smoothing(stiffness: Floats, power: Floats) -> float:
    trials = stiffness.max() * np.logspace(-12, 3, 301)
    residual = trials[:, None] / (stiffness + trials[:, None])
    scores = residual**2 @ power / residual.sum(axis=1) ** 2
    scores[residual.mean(axis=1) < _LEAST_RESIDUAL_FREEDOM] = np.inf
    return float(trials[scores.argmin()])


def _blocks(points: Floats, members: Integers) -> Iterator[Integers]:
    """Compact groups of points, by halving the longest side."""
    if len(members) > _BLOCK:
        along = max((axis[members] for axis in points.T), key=np.ptp)
        for half in np.array_split(members[np.argpartition(along, len(members) // 2)], 2):
            yield from _blocks(points, half)
    elif len(members):
        yield members
