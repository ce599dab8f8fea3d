"""Users' product lists, rate tables and share tables, from a file to a `CodeTable`."""
