"""A department's weekly counts and small tables, read for the impact models."""
