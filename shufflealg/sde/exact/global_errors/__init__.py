"""The errors of a linear equation after many steps, without sampling."""
