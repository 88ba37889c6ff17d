"""Linear maps on words, and how they are applied."""
