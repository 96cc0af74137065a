"""The options: each declared once, for Python and the command line alike. Quick to import."""
