"""The Value for money page, and its part of the Methods page."""
