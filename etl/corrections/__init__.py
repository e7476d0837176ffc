"""Find the rows that the ledger's corrections are about, and apply them."""
