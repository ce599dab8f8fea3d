"""Reads the warehouse's tables into the arrays that several models share."""
