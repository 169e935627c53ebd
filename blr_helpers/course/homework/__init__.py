"""A problem set: reading its source, and making the students' copy of it."""
