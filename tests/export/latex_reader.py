"""Reads exported LaTeX back as a reader of the paper would. It shares no code with the export."""

import re

from sympy import Add, Integer, Matrix, O, Rational, Symbol, sqrt

from shufflealg import Gram, Ito, Stratonovich, Word

_SHUFFLE = r"\\mathbin\{\{\\sqcup\}\\mkern-3mu\{\\sqcup\}\}|\\mathrm\{sh\}"
_LAYOUT = (
    r"\\(begin|end)\{(align|equation|multline|split|aligned)\*?\}|\\label\{.*?\}|\\notag|\\\\|&"
    r"|\\(begingroup|endgroup|allowdisplaybreaks|ignorespaces|quad|qquad|left|right|[Bb]ig[lr])\b"
    r"|\{\}|\\,|\$|\\displaystyle"
)
_ENDS = {"+", "-", ")", "]", "}", ",", "=", r"\rVert", None}


def field(index):
    return Symbol(f"V{index}", commutative=False)


def read(latex, bare=False):
    """The value of the last side of the equation. V_w is a noncommutative Symbol."""
    text = re.sub(_LAYOUT, " ", re.sub(_SHUFFLE, r"\\times ", latex))
    text = text.rsplit("=", 1)[-1].strip().rstrip(".")
    reader = _Reader(re.findall(r"\\math[a-z]+\{\w\}|_\{[^}]*\}|\\[A-Za-z]+|\d+|\S", text), bare)
    value = reader.sum()
    assert not reader.tokens, reader.tokens[::-1][:10]
    return value


def read_tables(latex):
    """{(row label, column label): entry} for all labelled arrays."""
    entries = {}
    for body in re.findall(r"(?s)\\begin\{array\}\{c\|c+\}(.*?)\\end\{array\}", latex):
        body = re.sub(r"\\hline|\\rule\{.*?\}\{.*?\}|\[\dpt\]", "", body)
        head, *rows = ([cell.strip() for cell in row.split("&")] for row in body.split(r"\\"))
        for label, *cells in rows:
            for column, cell in zip(head[1:], cells, strict=True):
                assert (label, column) not in entries
                entries[label, column] = read(cell)
    return entries


def as_matrix(entries, labels):
    assert {label for pair in entries for label in pair} <= set(labels)
    return Matrix([[entries.get((u, v), 0) for v in labels] for u in labels])


class _Reader:
    def __init__(self, tokens, bare):
        self.tokens, self.bare = tokens[::-1], bare

    def peek(self):
        return self.tokens[-1] if self.tokens else None

    def until(self, closing):
        value = self.sum()
        assert self.tokens.pop() == closing
        return value

    def length(self):
        """A norm for V = v vᵀ, where V_w is the number v_w."""
        self.tokens = [r"\mathsf{V}" if token == "V" else token for token in self.tokens]
        return self.until(r"\rVert")

    def group(self):
        assert self.tokens.pop() == "{"
        was_bare, self.bare = self.bare, False
        value, self.bare = self.until("}"), was_bare
        return value

    def sum(self):
        parts = []
        while not parts or self.peek() in ("+", "-"):
            sign = self.tokens.pop() if self.peek() in ("+", "-") else "+"
            parts.append(self.product() * (-1 if sign == "-" else 1))
        return Add(*parts)

    def product(self):
        value = self.power()
        while self.peek() not in _ENDS:
            if self.peek() in (r"\cdot", r"\times", r"\otimes"):
                self.tokens.pop()
            elif self.peek() == "/":
                self.tokens.pop()
                value /= self.power()
                continue
            else:
                assert not self.peek().isdigit(), "two numbers side by side read as one"
            value *= self.power()
        return value

    def power(self):
        value = self.atom()
        if self.peek() == "^":
            self.tokens.pop()
            if self.tokens[-2] == r"\times":
                del self.tokens[-2]
            value **= self.group()
        return value

    def atom(self):
        token = self.tokens.pop()
        if token.isdigit():
            is_word = self.bare and self.peek() in _ENDS | {r"\otimes"}
            return Word(token) if is_word else Integer(token)
        if token in (r"\tfrac", r"\frac"):
            return Rational(1) * self.group() / self.group()
        if token == "[":
            x, y = self.until(","), self.until("]")
            return x * y - y * x
        if (self.peek() or "").startswith("_"):
            return _indexed(token, self.tokens.pop()[2:-1].replace(r"\emptyset", ""))
        readers = {
            "(": lambda: self.until(")"),
            r"\lVert": self.length,
            r"\sqrt": lambda: sqrt(self.group()),
            "O": lambda: O(self.atom()),
            r"\mathbf{1}": lambda: Integer(1),
        }
        if token in readers:
            return readers[token]()
        assert re.fullmatch(r"[a-z]|\\epsilon", token), token
        return Symbol(token.lstrip("\\"))


def _indexed(symbol, index):
    if symbol == "V":
        product = Integer(1)
        for letter in index:
            product *= field(letter)
        return product
    if symbol == r"\mathsf{V}":
        return Gram(*index.split(",")) if "," in index else Symbol(f"v{index}")
    kinds = {"w": Word, "J": Stratonovich, "I": Ito}
    return kinds[symbol](index) if symbol in kinds else Symbol(f"{symbol}_{index}")
