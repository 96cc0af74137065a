"""Regions that are known beforehand: their sites, their seats, and the costs of reaching them."""
