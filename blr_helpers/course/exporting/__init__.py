"""Decks, handouts and the book: the course as pages that need no Python."""
