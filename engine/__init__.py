"""The hydrology. Arrays and small frozen dataclasses in and out; no QGIS and no Qt.

NumPy is the only package imported at module level, so that the plugin loads quickly and loads
when SciPy, pandas or numba is missing.
"""
