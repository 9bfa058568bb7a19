"""Boiling and friction in a plain tube."""
