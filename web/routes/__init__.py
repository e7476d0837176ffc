"""The requests of each screen."""
