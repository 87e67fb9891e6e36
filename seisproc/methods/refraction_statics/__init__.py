"""`statics`: a model of the near surface, and its statics."""
