"""Reading maps, and what is peculiar to each of their formats."""
