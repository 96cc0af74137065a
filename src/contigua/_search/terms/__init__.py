"""What the search lowers: a weighted sum of terms. Start reading at `term`."""
