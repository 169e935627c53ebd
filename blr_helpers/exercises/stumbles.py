"""Put an error in a student's code into words."""

import traceback


def explain(error: BaseException) -> str:
    """Say what stopped the code, and at which line."""
    frames = traceback.extract_tb(error.__traceback__)
    # A library's frames would mean little to the student.
    lines = [frame.line for frame in frames if "site-packages" not in frame.filename]
    where = f" at `{lines[-1]}`" if lines and lines[-1] else ""
    return f"Your code stopped{where} with {type(error).__name__}: {error}."
