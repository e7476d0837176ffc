"""From a grid of text to a table: its header, its columns and its rows of data. Start at find_table.py."""
