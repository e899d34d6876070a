"""Rewrites a module for asyncio as its synchronous twin."""

import re

_REWRITES = (
    (r"\basync (def|for|with)\b", r"\1"),
    (r"\bawait ", ""),
    (r"\bAsync(?=[A-Z])", ""),
    (r"\bambit\._async\b", "ambit._sync"),
    (r"\bfrom asyncio import sleep\b", "from time import sleep"),
    (r"\b__a(enter|exit|iter)__\b", r"__\1__"),
    (r"\ba(close|read|iter_bytes)\b", r"\1"),
)


def synchronous(source: str) -> str:
    for pattern, replacement in _REWRITES:
        source = re.sub(pattern, replacement, source)
    return source
