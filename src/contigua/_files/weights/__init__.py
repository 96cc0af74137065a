"""Reading and writing neighbour relations."""
