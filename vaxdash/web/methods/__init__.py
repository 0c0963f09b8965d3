"""The Methods page: why should I believe it, and what does it leave out?"""
