"""Rainfall frequency."""
