"""What the search lowers."""
