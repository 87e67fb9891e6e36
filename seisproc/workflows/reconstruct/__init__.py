"""`reconstruct` applied to a survey."""
