"""First arrivals, for `pick` and `svi`. `pipeline.py` names the stages."""
