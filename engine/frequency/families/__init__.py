"""Quantile functions and their fits to L-moments (Smithers 1998, Appendix B, with its errata).

Parameters are in Hosking's order. Negative k is a heavy upper tail. Every function works on whole
arrays, and a fit is NaN where no member of the family has the moments.
"""
