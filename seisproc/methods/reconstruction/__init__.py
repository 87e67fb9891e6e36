"""`reconstruct`: missing traces and erratic noise."""
