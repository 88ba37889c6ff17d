"""Users' names and text as LaTeX that shows them and does nothing else."""

import re
import unicodedata

from sympy.printing.latex import greek_letters_set, tex_greek_dictionary

# Needs no package in pdflatex, MathJax or KaTeX.
SHUFFLE_SIGN = r"\mathbin{{\sqcup}\mkern-3mu{\sqcup}}"
# In an exponent that sign looks like two missing glyphs.
SMALL_SHUFFLE_SIGN = r"\mathrm{sh}\,"

_IN_MATH = {
    "\\": r"\backslash{}", "^": r"\hat{\,}", "~": r"{\sim}", " ": r"\ ", "-": r"\text{-}",
    "'": r"\text{'}", '"': r"\text{''}", "`": r"\text{`}",
    **{sign: "\\" + sign for sign in "#$%&_{}"},
    **{sign: f"{{{sign}}}" for sign in "+*<>=:"},
}  # fmt: skip
# Signs that text fonts lack, or that MathJax and KaTeX read differently inside \text.
_AS_MATH = {
    "∘": r"\circ", "⋆": r"\star", "≤": r"\leq", "≥": r"\geq", "≠": r"\neq", "−": "-",
    "×": r"\times", "·": r"\cdot", "±": r"\pm", "⊗": r"\otimes", "→": r"\to", "↦": r"\mapsto",
    "∞": r"\infty", "∈": r"\in", "∅": r"\emptyset", "⟨": r"\langle", "⟩": r"\rangle",
    "‖": r"\Vert", "…": r"\dots", "′": r"{}'", "⧢": SHUFFLE_SIGN, "½": r"\tfrac{1}{2}",
    "²": "{}^{2}", "³": "{}^{3}", "ϵ": r"\epsilon", "ϕ": r"\phi",
    "|": "|", "ℏ": r"\hbar", "ℓ": r"\ell", "∂": r"\partial", "∇": r"\nabla", "∪": r"\cup",
    "⊕": r"\oplus", "⋅": r"\cdot", "⋯": r"\cdots", "″": r"{}''", "√": r"\surd", "µ": r"\mu",
    "ℝ": r"\mathbb{R}", "ℕ": r"\mathbb{N}", "ℚ": r"\mathbb{Q}", "𝕊": r"\mathbb{S}",
    "ħ": r"\hbar", "¹": "{}^{1}", "∫": r"\int", "≈": r"\approx", "⊂": r"\subset",
    **{chr(0x2080 + digit): f"{{}}_{{{digit}}}" for digit in range(10)},
    **{sign: _IN_MATH[sign] for sign in "\\^~#$%&_{}<>"},
}  # fmt: skip
# The accents and letters that pdflatex has without a font package.
_ACCENTS = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327"
_LETTERS = "ßæÆøØœŒłŁı¡¿–—‘’“”"
# These are only in its T1 fonts.
_T1_LETTERS = "ąĄęĘįĮųŲđĐðÐþÞŋŊ«»„‚"


def greek_macro(text: str) -> str | None:
    """The macro for a Greek letter, given as the letter itself or by its English name."""
    if len(text) == 1:
        words = unicodedata.name(text, "").split()
        if words[:1] != ["GREEK"] or len(words) != 4 or words[2] != "LETTER":
            return None
        text = words[3].lower().replace("lamda", "lambda")
        text = text.capitalize() if words[1] == "CAPITAL" else text
    if text in tex_greek_dictionary and text.lower() in greek_letters_set:
        return str(tex_greek_dictionary[text])
    return "\\" + text if text in greek_letters_set else None


def math_name(name: str) -> str:
    """A name for use inside a formula: X, \\phi, R_{2} or \\mathrm{my\\_map}."""
    name = unicodedata.normalize("NFC", name)
    stem = name.rstrip("0123456789")
    index = f"_{{{name[len(stem) :]}}}" if stem != name else ""
    stem = stem.removesuffix("_") if index else stem
    if len(stem) == 1 and stem.isascii() and stem.isalpha():
        return stem + index
    if macro := greek_macro(stem):
        return macro + index
    return r"\mathrm{" + "".join(map(_math_character, name)) + "}"


def _math_character(character: str) -> str:
    if character in _IN_MATH:
        return _IN_MATH[character]
    if not character.isprintable():
        return r"\ "
    if character.isascii():
        return character
    macro = math_sign(character)
    return f"{{{macro}}}" if macro else rf"\text{{{character}}}"


def math_sign(character: str) -> str | None:
    """LaTeX for a character that is set in math mode."""
    return _AS_MATH.get(character) or (None if character.isascii() else greek_macro(character))


def text_runs(text: str) -> list[str]:
    """Plain words at the even places, and LaTeX for the signs between them at the odd ones."""
    runs = [""]
    text = re.sub(r'(?<![^\s(])"', "“", unicodedata.normalize("NFC", text)).replace('"', "”")
    for character in text:
        if not (macro := math_sign(character)):
            runs[-1] += character if character.isprintable() else " "
        elif len(runs) > 1 and not runs[-1]:
            runs[-2] += " " + macro
        else:
            runs += [macro, ""]
    return runs


def for_pdflatex(latex: str) -> str:
    """Characters that would stop pdflatex are shown by their code, as in (U+4E2D)."""
    return latex if latex.isascii() else re.sub(r"[^\x00-\x7f]", _settable, latex)


def is_settable(character: str) -> bool:
    """Whether pdflatex has it without a package."""
    parts = unicodedata.normalize("NFD", character)
    is_accented = len(parts) == 2 and parts[0].isascii() and parts[1] in _ACCENTS
    is_letter = character in _LETTERS + _T1_LETTERS or (is_accented and character < "\u0180")
    return character.isascii() or is_letter


def _settable(match: re.Match[str]) -> str:
    if match[0] in _T1_LETTERS:
        return rf"{{\fontencoding{{T1}}\selectfont {match[0]}}}"
    return match[0] if is_settable(match[0]) else f"(U+{ord(match[0]):04X})"
