"""Rainfall over an area: Thiessen weights and areal reduction."""
