"""Each method's account of its records: in scope = used + left out, each with its reason."""
