"""Areal rainfall."""
