"""What every stage shares: errors, wording, notices, progress and background work."""
