"""Sentences, charts and tables of the prioritization model."""
