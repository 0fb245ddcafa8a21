"""Frequency analysis: sample statistics, distributions and confidence bounds."""
