"""Check rows within their own file: defaults, limits, rules and repeated keys."""
