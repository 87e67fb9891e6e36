"""Reconstruction across shots: each trace from its neighbours in midpoint and offset vector."""
