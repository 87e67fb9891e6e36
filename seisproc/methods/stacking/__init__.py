"""`stack`: one record from repeated blows."""
