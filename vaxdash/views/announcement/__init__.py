"""A plan as one page to read aloud or hand to the press, in any language that has a catalogue."""
