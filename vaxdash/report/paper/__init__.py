"""Setting a briefing on paper. Python says what is on it, as JSON, and Typst lays it out by the files in templates/."""
