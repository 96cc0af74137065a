"""Column names and row keys, as files and options give them."""
