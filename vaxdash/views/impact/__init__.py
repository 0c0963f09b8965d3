"""Sentences, charts and tables of the impact models."""
