"""Setting a briefing on paper with matplotlib. Lengths are points, measured from the top left of the page."""
