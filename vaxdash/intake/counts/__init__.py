"""Counting everyone once: repeats, totals, age schemes, units, periods and running totals."""
