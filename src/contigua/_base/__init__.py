"""What every stage shares: errors, notices, progress and the compiler's settings."""
