"""Rainfall records: reading them, storing them, and their annual maxima."""
