"""Fitting an equation to sample factors (Pietersen 2023, section 5.6)."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..arrays import Booleans, Floats, Integers
from ..messages import InputError, tr
from .reduction import Range
from .surface import Surface, terms

OUTLIER_LIMIT = 2.5
LEAST_CATCHMENTS = 5

_FOLDS = 10
# Above the standard error of any of Pietersen's regions.
_POOR_PCT = 5
# A standard error below this many points is rounding, and makes no sample an outlier.
_EXACT_PCT = 1e-3


@dataclass(frozen=True)
class Form:
    """A form of the equation."""

    key: str
    name: str
    curved: bool


#: In the order of the dialog's options, which scripts rely on: add to the end.
FORMS = (
    Form("Eq. 5.2", tr("Pietersen's Eqs 5.2-5.3"), curved=True),
    Form("Log-linear", tr("Linear in the logarithms"), curved=False),
)


@dataclass(frozen=True, eq=False)
class Samples:
    """One region's samples. `return_period` is None for a method that has none."""

    #: Equal numbers for the samples of one catchment.
    catchment: Integers
    area_km2: Floats
    duration_h: Floats
    return_period: Floats | None
    arf: Floats

    @property
    def terms(self) -> Floats:
        """What the coefficients of X multiply, for each sample."""
        periods = 1.0 if self.return_period is None else self.return_period
        return terms(self.area_km2, self.duration_h, periods)

    @property
    def extent(self) -> Range:
        """The range that was sampled."""
        columns = (self.area_km2, self.duration_h, self.return_period)
        return Range(*((float(c.min()), float(c.max())) for c in columns if c is not None))


@dataclass(frozen=True, eq=False)
class Fit:
    """A fitted equation and how good it is. Errors are in percentage points."""

    form: Form
    surface: Surface
    outliers: Booleans
    #: Both without the outliers, as Pietersen gives them.
    r2: float
    standard_error_pct: float
    #: The RMS error on catchments that the fit has not seen, outliers included.
    validation_error_pct: float
    warnings: tuple[str, ...]


def fit_surface(
    samples: Samples, form: Form, outlier_limit: float = OUTLIER_LIMIT, seed: int = 1
) -> Fit:
    """Fit by least squares, drop samples whose standardised residual passes the limit, and refit.

    A limit of 0 keeps every sample. Terms that the samples cannot fix are 0: a square needs three
    different values of its variable.
    """
    catchments, owner = np.unique(samples.catchment, return_inverse=True)
    if len(catchments) < LEAST_CATCHMENTS:
        raise InputError(
            tr(
                "It has samples from {count} catchment(s); at least {least} are needed. "
                "Place more circles, or join regions.",
                count=len(catchments),
                least=LEAST_CATCHMENTS,
            )
        )
    design, percent = samples.terms, 100 * samples.arf
    surface, outliers = _without_outliers(design, percent, form, outlier_limit)
    residuals = (percent - surface.percent(design, past_vertex=False))[~outliers]
    spread = len(residuals) * percent[~outliers].var()

    fold = (np.random.default_rng(seed).permutation(len(catchments)) % _FOLDS)[owner]
    unseen = np.empty(len(percent))
    for held in (fold == each for each in np.unique(fold)):
        trained, _ = _without_outliers(design[~held], percent[~held], form, outlier_limit)
        unseen[held] = trained.percent(design[held], past_vertex=False)
    error, unseen_error = (
        _standard_error(residuals, surface),
        np.sqrt(np.mean((percent - unseen) ** 2)),
    )
    warnings = list(_doubts(surface, samples.extent))
    if unseen_error > _POOR_PCT:
        warnings.append(
            tr(
                "The equation errs by {error:.1f} points on catchments that it has not seen. "
                "Sample more catchments, join regions, or use the log-linear form.",
                error=unseen_error,
            )
        )
    return Fit(
        form,
        surface,
        outliers,
        r2=float(1 - residuals @ residuals / spread) if spread > 1e-12 else 1.0,
        standard_error_pct=error,
        validation_error_pct=float(unseen_error),
        warnings=tuple(warnings),
    )


def _standard_error(residuals: Floats, surface: Surface) -> float:
    # b and c follow from a and the scale of X, so they use up no freedom.
    freedom = len(residuals) - np.count_nonzero((surface.a, *surface[3:]))
    return float(np.sqrt(residuals @ residuals / max(freedom, 1)))


def _without_outliers(
    design: Floats, percent: Floats, form: Form, limit: float
) -> tuple[Surface, Booleans]:
    surface = _least_squares(design, percent, form)
    residuals = percent - surface.percent(design)
    error = max(_standard_error(residuals, surface), _EXACT_PCT)
    outliers = (np.abs(residuals) > limit * error) & (limit > 0)
    if outliers.all():
        raise InputError(tr('Every sample is an outlier. Raise "Outlier limit".'))
    if outliers.any():
        surface = _least_squares(design[~outliers], percent[~outliers], form)
    return surface, outliers


def _least_squares(design: Floats, percent: Floats, form: Form) -> Surface:
    """Eq. 5.2 has two coefficients to spare. X is fixed to equal the factor at the mean factor."""
    from scipy.optimize import least_squares

    used = np.zeros(7, bool)
    for column in (6, 5, 1, 3, *((4, 0, 2) if form.curved else ())):
        used[column] = True
        used[column] = np.linalg.matrix_rank(design[:, used], 1e-6) == used.sum()
    columns, mean = design[:, used], float(percent.mean())
    x, bend = np.linalg.lstsq(columns, percent, rcond=None)[0], 0.0

    def residuals(guess: Floats) -> Floats:
        level = columns @ guess[1:]
        return level + guess[0] * (level - mean) ** 2 - percent

    def slopes(guess: Floats) -> Floats:
        offset = columns @ guess[1:] - mean
        return np.column_stack((offset**2, columns * (1 + 2 * guess[0] * offset)[:, None]))

    if form.curved and len(percent) > len(x) + 2 and np.ptp(columns @ x) > _EXACT_PCT:
        bend, *x = least_squares(residuals, [0, *x], slopes, method="lm").x
    coefficients = np.zeros(7)
    coefficients[used] = x
    return Surface(*map(float, (bend, 1 - 2 * bend * mean, 0.0 - bend * mean**2, *coefficients)))


def _doubts(surface: Surface, extent: Range) -> Iterator[str]:
    axes = (np.geomspace(least, min(most, 1e6), 12) for least, most in extent)
    grid = np.minimum(
        surface.percent(terms(*np.meshgrid(*axes, indexing="ij")), past_vertex=False), 100
    )
    if (grid - np.minimum.accumulate(grid, axis=0)).max() > 1:
        yield tr(
            "The fitted factor rises with area by more than a point, within the range sampled."
        )
    if (np.maximum.accumulate(grid, axis=1) - grid).max() > 1:
        yield tr("The fitted factor falls with duration by more than a point, within that range.")
