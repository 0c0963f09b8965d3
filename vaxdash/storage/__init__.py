"""What is kept between runs: stored jurisdictions, and the cache."""
