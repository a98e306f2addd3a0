"""Keeping a service running, and showing how it is doing."""
