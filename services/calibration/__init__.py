"""From ticks to curves."""
