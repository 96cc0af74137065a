"""Reading and writing layers, tables and weights."""
