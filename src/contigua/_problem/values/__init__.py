"""From the caller's columns to the numbers by which units are compared."""
