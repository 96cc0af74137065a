"""Agglomerative trees with ties, on arrays."""
