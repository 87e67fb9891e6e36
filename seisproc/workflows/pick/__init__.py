"""`pick` applied to a survey."""
