"""Reconstruction of missing traces under erratic noise."""
