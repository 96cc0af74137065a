"""From a validated problem to checked regions: the tree, the start and the search."""
