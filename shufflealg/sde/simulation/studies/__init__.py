"""Measuring the errors of methods as the step shrinks."""
