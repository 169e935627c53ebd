"""A figure as a scene of paths: recorded from matplotlib here, and painted in the browser."""
