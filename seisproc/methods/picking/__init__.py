"""`pick`: first breaks."""
