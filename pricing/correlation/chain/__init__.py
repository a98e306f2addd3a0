"""The engine of the `Markov` model: its generator, and the fit of that to quotes (O'Kane 2008, 24)."""
