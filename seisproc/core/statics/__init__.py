"""From first-break times to a model of the near surface, and from that to statics."""
