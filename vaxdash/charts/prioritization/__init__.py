"""Charts and tables of the prioritization model."""
