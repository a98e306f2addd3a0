"""Latent variables, copulas and the simulation of default times (O'Kane 2008, chapters 13 and 14)."""
