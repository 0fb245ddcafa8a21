"""Published equations for the areal reduction factor: as fractions, uncapped and unguarded.

Equation numbers are those of Pietersen (2023), who collects them.
"""

from __future__ import annotations

import math

from .surface import Surface, terms

# Pietersen (2023), Table 5.8: a, b, c, then x1 to x7.
PIETERSEN_SURFACES = {
    "1": Surface(-0.034, 7.286, 287.648, -9.415, 19.494, 1.164, 7.666, 0.754, 1.081, 86.067),
    "2": Surface(-0.037, 7.896, 319.770, -9.527, 18.229, 1.042, 6.816, 0.629, 1.058, 88.019),
    "3": Surface(-0.055, 11.395, 487.770, -7.608, 15.724, 0.330, 4.562, 0.330, 1.216, 89.190),
    "4": Surface(-0.024, 5.391, 196.710, -12.363, 24.372, 0.817, 7.660, 0.540, 2.436, 85.056),
    "5": Surface(-0.025, 5.502, 200.890, -11.957, 23.453, 0.896, 7.037, 0.953, 0.129, 84.444),
}
# Australian Rainfall and Runoff (2019): a to i of the long-duration equation.
ARR_COEFFICIENTS = {
    "East Coast North": (0.327, 0.241, 0.448, 0.36, 0.00096, 0.48, -0.21, 0.012, -0.0013),
    "Semi-arid Inland QLD": (0.159, 0.283, 0.25, 0.308, 7.3e-07, 1, 0.039, 0, 0),
    "Tasmania": (0.0605, 0.347, 0.2, 0.283, 0.00076, 0.347, 0.0877, 0.012, -0.00033),
    "SW WA": (0.183, 0.259, 0.271, 0.33, 3.845e-06, 0.41, 0.55, 0.00817, -0.00045),
    "Central NSW": (0.265, 0.241, 0.505, 0.321, 0.00056, 0.414, -0.021, 0.015, -0.00033),
    "SE Coast": (0.06, 0.361, 0, 0.317, 8.11e-05, 0.651, 0, 0, 0),
    "Southern Semi-arid": (0.254, 0.247, 0.403, 0.351, 0.0013, 0.302, 0.058, 0, 0),
    "Southern Temperate": (0.158, 0.276, 0.372, 0.315, 0.000141, 0.41, 0.15, 0.01, -0.0027),
    "Northern Coastal": (0.326, 0.223, 0.442, 0.323, 0.0013, 0.58, -0.374, 0.013, -0.0015),
    "Inland Arid": (0.297, 0.234, 0.449, 0.344, 0.00142, 0.216, 0.129, 0, 0),
}


def pietersen(area_km2: float, duration_h: float, return_period: float, region: int | str) -> float:
    """Eqs 5.2-5.3. They collapse below one day."""
    surface = PIETERSEN_SURFACES[str(region)]
    return float(surface.percent(terms(area_km2, duration_h, return_period))) / 100


def alexander_2001(area_km2: float, duration_h: float) -> float:
    """Eq. 2.7b."""
    base = 90_000 - 12_800 * math.log(area_km2) + 9830 * math.log(60 * duration_h)
    return max(base, 0.0) ** 0.4 / 100


def fsr(area_km2: float, duration_h: float) -> float:
    """Keers and Wescott's fit to the chart of the UK Flood Studies Report."""
    offset = 4.6 - math.log(area_km2)
    if area_km2 <= 20:
        a = 0.40 - 0.0208 * math.log(offset)
    elif area_km2 < 500:
        a = 0.40 - 0.00382 * offset**2
    else:
        a = 0.40 - 0.0208 * math.log(-offset)
    if area_km2 < 100:
        b = 0.0394 * area_km2**0.354
    elif area_km2 < 1000:
        b = 0.0627 * area_km2**0.254
    else:
        b = 0.1050 * area_km2**0.180
    return 1 - b * duration_h**-a


def op_ten_noort(area_km2: float, duration_h: float) -> float:
    """Eq. 2.7a, for a fixed area. It gives a fraction, though the thesis says %."""
    size = math.log(area_km2)
    return 1.306 - 0.0902 * size + math.log(duration_h) * (0.0161 * size - 0.0498)


def op_ten_noort_small_storm(area_km2: float, intensity_mm_h: float) -> float:
    """Eq. 2.14, fitted to Van Wyk's storm-centred chart."""
    return math.exp(-0.000068 * intensity_mm_h * area_km2**0.77)


def op_ten_noort_large_storm(area_km2: float, duration_h: float) -> float:
    """Eq. 2.15, fitted to Wiederhold's storm-centred chart."""
    return (1.343 - 0.09 * math.log(area_km2)) * duration_h ** (0.03 * area_km2**0.19)


def op_ten_noort_any_storm(area_km2: float, duration_h: float) -> float:
    """Eq. 2.16, which extends Wiederhold's chart to small areas."""
    return (1.04 - 0.08 * math.log(area_km2)) * duration_h ** (0.02 * area_km2**0.28)


def gericke_du_plessis(area_km2: float) -> float:
    """Eq. 2.8b: Alexander's, for a storm as long as `typical_tc_h`."""
    return max(115_731.9 - 6944.3 * math.log(area_km2), 0.0) ** 0.4 / 100


def siriwardena_weinmann(area_km2: float, duration_h: float, return_period: float) -> float:
    """Eq. 2.11, which is misprinted with +0.48 for -0.48, and 0.002 for 0.0002."""
    size = 0.4 * (area_km2**0.14 - 0.7 * math.log10(duration_h)) * duration_h**-0.48
    return 1 - size + 0.0002 * area_km2**0.4 * duration_h**0.41 * (0.3 - math.log10(return_period))


def arr_2019(area_km2: float, duration_h: float, return_period: float, region: str) -> float:
    """Australian Rainfall and Runoff (2019). The thesis's Eq. 2.13 misprints it."""
    if area_km2 <= 1:
        return 1.0
    if area_km2 < 10:
        at_ten = min(arr_2019(10, duration_h, return_period, region), 1.0)
        return 1 - 0.6614 * (1 - at_ten) * (area_km2**0.4 - 1)
    minutes, rarity = 60 * duration_h, 0.3 - math.log10(return_period)
    if minutes <= 720:
        return (
            1
            - 0.287 * (area_km2**0.265 - 0.439 * math.log10(minutes)) * minutes**-0.36
            + 0.00226 * area_km2**0.226 * minutes**0.125 * rarity
            + 0.0141 * area_km2**0.213 * 10 ** (-0.021 * (minutes - 180) ** 2 / 1440) * rarity
        )
    if minutes < 1440:
        short, long = (min(arr_2019(area_km2, h, return_period, region), 1.0) for h in (12, 24))
        return short + (long - short) * (minutes - 720) / 720
    a, b, c, d, e, f, g, h, i = ARR_COEFFICIENTS[region]
    return (
        1
        - a * (area_km2**b - c * math.log10(minutes)) * minutes**-d
        + e * area_km2**f * minutes**g * rarity
        + h * 10 ** (i * area_km2 * minutes / 1440) * rarity
    )
