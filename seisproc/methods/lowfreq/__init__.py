"""`lowfreq-expand`: low frequencies and impedance."""
