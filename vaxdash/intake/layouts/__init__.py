"""Tables as agencies lay them out, brought to one column a factor and one of values."""
