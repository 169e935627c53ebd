"""What the checker says, as plain text and as a box in the notebook."""

import html
import re
from dataclasses import dataclass
from typing import Literal

Status = Literal["passed", "untouched", "slip", "wrong", "error", "hint", "solution"]

_HEADINGS: dict[Status, tuple[str, str]] = {
    "passed": ("✓ Correct.", "#009E73"),
    "untouched": ("○ Your turn.", "#56B4E9"),
    "slip": ("✗ Not yet.", "#D55E00"),
    "wrong": ("✗ Not yet.", "#D55E00"),
    "error": ("✗ Not yet.", "#D55E00"),
    "hint": ("Hint.", "#E69F00"),
    "solution": ("Solution.", "#0072B2"),
}
# The page's own text colour on a translucent tint reads on a light and a dark theme alike.
_CODE_STYLE = "color:inherit;background:#8882"


@dataclass(frozen=True, repr=False)
class Feedback:
    """A verdict, which a notebook shows as a box. It counts as true only if the answer passed.

    Parameters
    ----------
    status : str
        "passed"; "untouched", if nothing has been tried; "slip", for one of the exercise's known
        mistakes; "wrong", for any other; "error"; "hint"; or "solution".
    message : str
        What to tell the student, with any code in backticks.
    detail : str
        A block of values or code to go with it.

    Examples
    --------
    >>> feedback = Feedback("wrong", "This is the variance.")
    >>> feedback
    ✗ Not yet. This is the variance.
    >>> bool(feedback)
    False
    """

    status: Status
    message: str
    detail: str = ""

    def __bool__(self) -> bool:
        return self.status == "passed"

    def __repr__(self) -> str:
        return f"{_HEADINGS[self.status][0]} {self.message}\n{self.detail}".strip()

    def _repr_html_(self) -> str:
        heading, color = _HEADINGS[self.status]
        code = rf'<code style="{_CODE_STYLE}">\1</code>'
        body = re.sub(r"`(.+?)`", code, html.escape(self.message))
        if self.detail:
            body += f'<pre style="margin:8px 0 0;{_CODE_STYLE}">{html.escape(self.detail)}</pre>'
        style = f"border-left:4px solid {color};background:{color}1a;padding:8px 12px"
        return (
            f'<div class="blr-{self.status}" style="{style}">'
            f"<strong>{heading}</strong> {body}</div>"
        )
