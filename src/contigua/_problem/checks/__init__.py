"""What would stop or mislead a run."""
