"""Maps, figures and reports."""
