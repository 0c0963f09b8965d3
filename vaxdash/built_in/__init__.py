"""Building what ships in `precomputed/` from the reference data."""
