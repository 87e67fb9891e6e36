"""`review`: a survey and its picks as one page."""
