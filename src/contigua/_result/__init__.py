"""Trees and regions in the caller's terms, and their measures."""
