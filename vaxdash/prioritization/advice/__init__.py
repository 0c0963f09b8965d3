"""Choosing the recommended list: the lines that may be announced, how lists are scored, and the rule that picks one."""
