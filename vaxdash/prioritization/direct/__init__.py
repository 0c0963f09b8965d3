"""The model of direct protection, in which people's gains add up."""
