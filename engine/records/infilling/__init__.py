"""Filling gaps from neighbouring gauges, by the hierarchy of Pietersen (2023, section 2.3)."""
