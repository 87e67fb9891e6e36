"""`svi` applied to a survey."""
