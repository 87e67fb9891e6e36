"""`statics` applied to files of picks."""
