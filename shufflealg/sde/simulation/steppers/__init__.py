"""Rules that advance many paths by one step."""
