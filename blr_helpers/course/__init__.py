"""The `blr` command: copy, open and update the course, refresh its outputs, and export it."""
