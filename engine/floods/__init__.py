"""Design floods from design rainfall."""
