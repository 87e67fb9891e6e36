"""`lowfreq-expand` applied to a survey."""
