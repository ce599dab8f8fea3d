"""The warehouse file: opening, locking and replacing it, and what it records of itself."""
