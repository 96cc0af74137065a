"""Improving k regions by moving units, on arrays."""
