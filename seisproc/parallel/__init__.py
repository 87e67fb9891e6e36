"""How tasks reach local workers, or Dask."""
