"""Which units are neighbours: found from the shapes, or given."""
