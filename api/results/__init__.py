"""Commands that query, estimate, audit and report."""
