"""Results as sentences, charts and tables: one source for the page, the briefing and the terminal."""
