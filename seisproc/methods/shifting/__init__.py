"""`shift`: statics applied to traces."""
