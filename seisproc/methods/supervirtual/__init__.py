"""`svi`: supervirtual interferometry."""
