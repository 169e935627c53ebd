"""The explorers of each chapter: what they draw, and which controls they have."""
