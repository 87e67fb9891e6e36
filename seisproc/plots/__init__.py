"""Quality-control figures."""
