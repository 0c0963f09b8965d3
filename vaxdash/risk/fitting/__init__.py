"""Hazards of death, fitted to a place's own deaths, and the checks of that fit."""
