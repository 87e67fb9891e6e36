"""Filters, frames, statistics and compiled loops that belong to no one method."""
