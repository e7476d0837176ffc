"""Find duplicates, conflicts and missing parents across rows."""
