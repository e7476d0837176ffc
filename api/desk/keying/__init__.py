"""Keying a reel at the desk."""
