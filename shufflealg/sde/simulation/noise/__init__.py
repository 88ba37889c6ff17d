"""The random input of a simulation: Brownian integrals and a scheme's own draws."""
