"""Design floods."""
