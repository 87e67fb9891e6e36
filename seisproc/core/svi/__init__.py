"""Supervirtual interferometry."""
