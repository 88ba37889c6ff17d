"""Equations, steps and means as papers print them."""
