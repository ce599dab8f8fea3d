"""A scenario's effect, in each of the forms that a caller can ask for."""
