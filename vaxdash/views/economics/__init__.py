"""Sentences, charts and tables of the economic model."""
