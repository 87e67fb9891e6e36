"""Repair bad seismic field data."""

__version__ = "0.1.0"
