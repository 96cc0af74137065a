"""From the caller's data to validated arrays in canonical order."""
