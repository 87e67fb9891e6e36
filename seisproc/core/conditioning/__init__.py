"""Conditioning before picking: stacks of repeated blows, and filters."""
