"""The public functions and result types, which tie the stages together."""
