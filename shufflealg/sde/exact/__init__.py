"""Steps, errors and orders on one equation, without sampling."""
