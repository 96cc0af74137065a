"""Ways to change a partition. Each leaves k connected regions."""
