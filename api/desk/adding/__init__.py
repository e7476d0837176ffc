"""Adding a dropped file to the project."""
