"""Who is served when. A plan knows nothing of the model that scores it."""
