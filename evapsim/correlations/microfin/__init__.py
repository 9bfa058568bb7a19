"""Boiling and friction in a microfin tube."""
