"""Notebooks as files: find, read, run and store them."""
