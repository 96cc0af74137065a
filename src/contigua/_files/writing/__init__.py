"""Writing layers and tables, without harm to what is there."""
