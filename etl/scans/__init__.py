"""Scans of microfilm: the reels in a project, and their pages as pictures that a browser can show."""
