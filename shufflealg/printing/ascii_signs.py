"""Mathematics for a terminal that lacks its signs, such as redirected output on Windows."""

import unicodedata

from .escapes import greek_macro

_SIGNS = {
    "∘": " o ", "⋆": "*", "∗": "*", "⋅": "*", "·": "*", "×": "x", "−": "-", "–": "-", "—": "-",
    "≤": "<=", "≥": ">=", "≠": "!=", "⟨": "<", "⟩": ">", "‖": "||", "⧢": "sh", "⊗": "(x)",
    "⊕": "(+)", "↦": "|->", "→": "->", "∞": "oo", "∈": "in", "∪": "U", "∅": "{}", "√": "sqrt",
    "Σ": "sum", "′": "'", "⁄": "/", "“": '"', "”": '"', "‘": "'", "’": "'", "⋯": "...", "∂": "d",
    "±": "+-",
}  # fmt: skip
_SCRIPTS = {"<super>": "^", "<sub>": "_"}


def spelled_in_ascii(error: UnicodeError) -> tuple[str, int]:
    """An error handler for ``codecs``.

    >>> spelled_in_ascii(UnicodeEncodeError("ascii", "S⋆id = ν", 7, 8, ""))
    ('nu', 8)
    """
    if not isinstance(error, UnicodeEncodeError):
        raise error
    text = error.object
    return "".join(_spelled(text, place) for place in range(error.start, error.end)), error.end


def _spelled(text: str, place: int) -> str:
    sign, before, after = text[place], text[place - 1 : place], text[place + 1 : place + 2]
    if sign in _SIGNS:
        return _SIGNS[sign].strip() if before == " " else _SIGNS[sign]
    if macro := greek_macro(sign):
        name = macro.lstrip("\\")
        return (" " if before.isalnum() else "") + name + (" " if after.isalpha() else "")
    mark = _script(sign) if _script(sign) != _script(before) else ""
    pieces = (_SIGNS.get(x, x) for x in unicodedata.normalize("NFKD", sign))
    plain = "".join(x for x in pieces if x.isascii())
    return mark + plain if plain else sign.encode("ascii", "backslashreplace").decode()


def _script(sign: str) -> str:
    return _SCRIPTS.get(unicodedata.decomposition(sign or " ").partition(" ")[0], "")
