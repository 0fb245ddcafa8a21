"""Rainfall records."""
