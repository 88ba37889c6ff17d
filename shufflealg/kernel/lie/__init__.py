"""Lyndon words, Lie brackets and the Baker-Campbell-Hausdorff series."""
