"""Reconstruction across shots."""
