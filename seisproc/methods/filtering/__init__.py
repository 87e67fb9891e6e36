"""`filter`: filters, resampling and windows."""
