"""Each method applied to a whole survey."""
