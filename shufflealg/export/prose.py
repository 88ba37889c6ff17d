"""The library's own sentences, in which "S = 1/id" or "‖R‖² ≤ ‖id‖²" is set as a formula.

Only known signs pass into a formula. Any other word stays text, so a user's name is harmless.
"""

import re

from ..printing.escapes import math_sign, text_runs
from .blocks import Prose

_OPERATOR = r"(?:sinhlog|coshlog|log|exp)"
_TOKEN = (
    rf'Word\("\d+"\)|{_OPERATOR}⋆|f⋆(?=\()|id(?![a-z])|\|[A-Za-z]\||\.\.\.'
    r"|\^⋆?(?:\d+|[A-Za-z](?![A-Za-z])|\([\dn+/-]+\))|_(?:\d+|[a-z]{1,2}(?![a-z])|ε)"
    r"|\*\*\d+|\*(?!\*)|[A-Za-z]+|."
)
_SIGNS = {
    "id": r"\mathrm{id}", "...": r"\dots", "*": r"\,", "Σ": r"\sum", "⊕": r"\oplus",
    "²": "^{2}", "ᵀ": r"^{\mathsf{T}}", "^T": r"^{\mathsf{T}}", "{": r"\{", "}": r"\}",
    **{sign: sign for sign in "0123456789()[]|/=<>+-,"}, "'": "^{\\prime}",
}  # fmt: skip


class Math(str):
    """A formula in LaTeX among the pieces of a sentence."""

    __slots__ = ()


def sentence(*pieces: str, starts_paragraph: bool = False) -> Prose:
    runs = [""]
    for piece in pieces:
        for part in [piece] if isinstance(piece, Math) else _phrases(piece):
            first, *rest = ["", part, ""] if isinstance(part, Math) else text_runs(part)
            if not runs[-1] and not first and rest and len(runs) > 1:
                runs[-2:] = [f"{runs[-2]} {rest[0]}", *rest[1:]]  # $a$$b$ would start a display
            else:
                runs[-1:] = [runs[-1] + first, *rest]
    return Prose(runs, starts_paragraph)


def capitalised(text: str) -> str:
    """Only a word of the language gets a capital: n is not N."""
    return text[0].upper() + text[1:] if re.match(r"(?!id\b)[a-z]{2}", text) else text


def _phrases(text: str) -> list[str]:
    """Text and Math by turns. Outside brackets, punctuation ends a formula."""
    phrases: list[str] = []
    formula, depth = list[str](), 0
    for word, mark, space in re.findall(r"(\S*?(?:\.\.\.)?)([.,:;]?)( +|$)", _one_line(text)):
        if _spelled(word) is None:
            phrases += [*_closed(formula, " "), word + mark + space]
            formula, depth = [], 0
            continue
        depth += sum(map(word.count, "([{⟨")) - sum(map(word.count, ")]}⟩"))
        goes_on = bool(space) and (not mark or (mark == "," and depth > 0))
        formula.append(word + mark * goes_on)
        if not goes_on:
            phrases += _closed(formula, mark + space)
            formula, depth = [], 0
    return phrases


def _one_line(text: str) -> str:
    return re.sub(r"\s", " ", text)


def _closed(words: list[str], ending: str) -> list[str]:
    if all(re.fullmatch(r"[\d,()]*", word) for word in words):
        return [" ".join(words) + ending * bool(words)]
    latex = " ".join(_spelled(word) or "" for word in words)
    return [Math(re.sub(r"(?<=\d) (?=[A-Za-z\d])", r"\\,", latex)), ending]


def _spelled(word: str) -> str | None:
    pieces = [_token(token) for token in re.findall(_TOKEN, word)]
    if word in ("", "a", "A") or None in pieces:
        return None
    text = ""
    for piece in filter(None, pieces):
        # A script needs something to stand on, and two in a row would be an error.
        needs_base = piece[0] in "^_" and (not text or re.search(r"[\^_]\{[^^_]*\}$", text))
        is_after_macro = piece[0].isalpha() and re.search(r"\\[A-Za-z]+$", text)
        text += "{}" * bool(needs_base) + " " * bool(is_after_macro) + piece
    return text


def _token(token: str) -> str | None:
    if token in _SIGNS:
        return _SIGNS[token]
    if len(token) == 1:
        is_letter = token.isascii() and token.isalpha()
        return token if is_letter else None if token.isascii() else math_sign(token)
    if token.startswith('Word("'):
        return f"w_{{{token[6:-2]}}}"
    if token.endswith("⋆"):
        return (rf"\mathrm{{{token[:-1]}}}" if token != "f⋆" else "f") + r"^{\star}"
    if token[0] == "|":
        return rf"\lvert {token[1]}\rvert"
    if token[0] in "^_*":
        script = token.lstrip("^_*").replace("⋆", r"\star ").replace("ε", r"\epsilon")
        return f"{'_' if token[0] == '_' else '^'}{{{script}}}"
    return None
