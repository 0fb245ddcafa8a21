"""Values at gauges, interpolated onto a grid and read back from it."""
