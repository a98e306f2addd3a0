"""Reading and checking what users bring: ticks, trades and reference data."""
