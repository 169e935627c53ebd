"""`blr mark`: run a class's notebooks against a set's hidden checks, and report."""
