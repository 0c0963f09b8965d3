"""The tables and settings that a jurisdiction is fitted to. `files.fit_files` is the way in."""
