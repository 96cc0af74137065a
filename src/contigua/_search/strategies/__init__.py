"""Which operator to apply when, and which results to keep."""
