"""Cut a long formula where a typesetter would, so that it wraps on a narrow page.

MathJax 3 breaks no lines. So each piece is typeset alone, in boxes within boxes, and a browser
breaks an outer box before it breaks an inner one.
"""

import html
import re

_TOKEN = re.compile(r"\\(?:left|right)\s*(?:\\[a-zA-Z]+|\\?\S)|\\[a-zA-Z]+|\\.|\S", re.S)
_OPENS = re.compile(r"[{(\[]|\\(\{|left(?![a-z]*arrow)|begin|lVert|lvert|langle).*", re.S)
_CLOSES = re.compile(r"[})\]]|\\(\}|right(?![a-z]*arrow)|end|rVert|rvert|rangle).*", re.S)
# Each of these acts on all that follows it, or needs what stands on both its sides.
_BINDING = {r"\\", "&", "%"} | {
    f"\\{name}"
    for name in ("tag", "color", "over", "choose", "not", "textstyle", "bf", "rm", "newcommand")
}
_GAPS = {r"\quad", r"\qquad"}
_RELATIONS = {"=", "<", ">"} | {
    f"\\{name}" for name in ("propto", "approx", "sim", "le", "leq", "ge", "geq", "leftarrow")
}
_OPERATORS = {"+", "-", r"\times"}
_FACTORS = {r"\,", r"\;", r"\exp", r"\sum", r"\prod"}
_LEVELS = [_GAPS, _RELATIONS, _OPERATORS, _FACTORS]
_TAKES_NO_BREAK = {"^", "_", ",", *_GAPS, *_RELATIONS, *_OPERATORS, *_FACTORS}
_ALIGNED = re.compile(r"\\begin\{aligned\}(.*)\\end\{aligned\}([.,]?)", re.S)
# No formula of this many characters is wider than a phone.
_SHORT = 30


def _outer_tokens(tex: str) -> list[re.Match[str]]:
    """Return the tokens that stand outside every bracket, and the outermost closing brackets."""
    outer = []
    depth = 0
    for token in _TOKEN.finditer(tex):
        depth += bool(_OPENS.fullmatch(token[0])) - bool(_CLOSES.fullmatch(token[0]))
        if depth == 0:
            outer.append(token)
    return outer if depth == 0 else []


def _cut(tex: str, breaks: set[str]) -> list[str]:
    cuts = [0]
    previous = None
    for token in _outer_tokens(tex):
        has_start = tex[cuts[-1] : token.start()].strip(" \n{}") != ""
        if token[0] in breaks and has_start:
            if breaks is _GAPS:
                cuts.append(token.end())
            elif previous not in _TAKES_NO_BREAK and not re.match(r"\\[bB]igg?", previous or ""):
                cuts.append(token.start())
        previous = token[0]
    pieces = [tex[start:end] for start, end in zip(cuts, [*cuts[1:], None], strict=True)]
    # The empty group gives a leading sign the spacing that it had.
    lead = "" if breaks is _GAPS else "{}"
    return [pieces[0], *(lead + piece for piece in pieces[1:] if piece.strip())]


def _boxes(tex: str, style: str, levels: list[set[str]]) -> str:
    if len(tex) <= _SHORT or not levels:
        return rf'<span class="tex">\({style}{html.escape(tex.strip(), quote=False)} \)</span>'
    pieces = [_boxes(piece, style, levels[1:]) for piece in _cut(tex, levels[0])]
    return pieces[0] if len(pieces) == 1 else f'<span class="texs">{"".join(pieces)}</span>'


def _whole(tex: str) -> str:
    return rf'<span class="tex">\[{html.escape(tex, quote=False)}\]</span>'


def _is_bound(tex: str) -> bool:
    return any(token[0] in _BINDING for token in _outer_tokens(tex))


def inline(tex: str) -> str:
    """Return HTML for a formula in a line of text."""
    if len(tex) > 2 * _SHORT and not _is_bound(tex):
        return _boxes(tex, "", _LEVELS[:3])
    return rf"\({html.escape(tex, quote=False)}\)"


def display(tex: str) -> str:
    """Return HTML for a formula on a line of its own."""
    tex = tex.strip()
    aligned = _ALIGNED.fullmatch(tex)
    if aligned and r"\begin" not in aligned[1]:
        rows = re.split(r"\\\\(?:\[.*?\])?", aligned[1] + aligned[2])
        lines = [display(re.sub(r"(?<!\\)&(\s*\\q?quad)?", "", row)) for row in rows if row.strip()]
        narrow = "".join(f"<div>{line}</div>" for line in lines)
        return f'<div class="blr-wide">{_whole(tex)}</div><div class="blr-narrow">{narrow}</div>'
    if _is_bound(tex) or tex.startswith((r"\begin{eq", r"\begin{align", r"\begin{gather")):
        return _whole(tex)
    return _boxes(tex, r"\displaystyle ", _LEVELS)
