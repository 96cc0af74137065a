"""Reading tables, and joining them to layers."""
