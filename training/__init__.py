"""Makes the weights of the picker: `make train`. It is not installed."""
