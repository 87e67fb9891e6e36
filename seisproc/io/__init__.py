"""File formats, pipes and atomic output."""
