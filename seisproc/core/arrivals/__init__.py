"""What `pick` and `svi` share: shot records, the period, and the rough first arrivals."""
