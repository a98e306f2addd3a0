"""Timings of the numeric core and of the stream."""
