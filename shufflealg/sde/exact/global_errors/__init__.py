"""The mean-square error of a linear equation after many steps, without sampling."""
