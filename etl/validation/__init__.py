"""Check each row by itself: defaults, limits and rules."""
