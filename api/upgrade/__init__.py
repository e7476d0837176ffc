"""What a new version of Shadbook reads differently in a stored project."""
