"""Who to vaccinate first: a static risk model after Chapman et al. (2022)."""
