"""Logs, check shots and wavelets."""
