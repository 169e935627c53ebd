"""The `<details>` folds in a cell's Markdown."""

import re

_TAG = re.compile(r"<(/?)details\b[^>]*>", re.I)


def _end_of_fold(text: str, start: int) -> int:
    depth = 0
    for tag in _TAG.finditer(text, start):
        depth += -1 if tag[1] else 1
        if depth == 0:
            return tag.end()
    return len(text)


def without_folds(text: str, opening_word: str) -> str:
    """Remove each fold whose summary starts with this word, and whatever is folded inside it."""
    opening = re.compile(
        rf"<details\b[^>]*>\s*<summary\b[^>]*>(<[^>]*>|[^\w<])*{opening_word}", re.I
    )
    while found := opening.search(text):
        text = text[: found.start()] + text[_end_of_fold(text, found.start()) :]
    return text


def with_tidy_folds(text: str) -> str:
    """Close each fold, and set its content apart, since Markdown is not read next to a tag."""
    unclosed_count = sum(-1 if closes else 1 for closes in _TAG.findall(text))
    text += "</details>" * unclosed_count
    text = re.sub(r"</summary> *(?!\n\n)(?!`)", "</summary>\n\n", text)
    return re.sub(r"(?<!\n\n)(?<! )</details>(?!`)", "\n\n</details>", text)
