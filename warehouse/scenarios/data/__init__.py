"""What the engine reads from the warehouse, as arrays."""
