"""From text to values: numbers, dates, codes and markers. Start at read_column.py."""
