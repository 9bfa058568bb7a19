"""Boiling and friction with a twisted tape."""
