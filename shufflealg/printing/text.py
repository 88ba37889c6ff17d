"""Users' names as LaTeX that shows them and does nothing else."""

import unicodedata

from sympy.printing.latex import greek_letters_set, tex_greek_dictionary

_IN_MATH = {
    "\\": r"\backslash{}", "^": r"\hat{\,}", "~": r"{\sim}", " ": r"\ ", "-": r"\text{-}",
    "'": r"\text{'}", **{sign: "\\" + sign for sign in "#$%&_{}"},
}  # fmt: skip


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
    macro = greek_macro(character)
    return f"{{{macro}}}" if macro else rf"\text{{{character}}}"
