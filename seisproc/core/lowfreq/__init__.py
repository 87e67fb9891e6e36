"""Low-frequency expansion."""
