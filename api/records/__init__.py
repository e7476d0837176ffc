"""Commands that bring records in, correct them and trace them."""
