"""Severity, vaccine and spread, as data."""
