"""Tables in; a synthetic population and fitted hazards of death out."""
