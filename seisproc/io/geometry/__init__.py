"""Positions from outside the trace headers: tables, SPS files and spacings."""
