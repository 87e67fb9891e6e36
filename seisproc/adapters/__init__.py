"""The methods on plain arrays, in seconds and metres, with zeros for dead traces."""
