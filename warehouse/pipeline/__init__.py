"""Builds a warehouse: from files, settings and saved scenarios to the published file."""
