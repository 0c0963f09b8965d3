"""The Impact so far page, and its part of the Methods page."""
