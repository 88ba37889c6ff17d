"""Parts as plain text."""

from collections.abc import Iterator, Sequence

from .parts import Equations, Field, Heading, Outcome, Part, Table, Theorem
from .texts import Text

_OUTCOMES = {True: "holds", False: "FAILS", None: "UNDECIDED"}


def terminal_text(parts: Sequence[Part]) -> str:
    return "\n".join(line.rstrip() for part in parts for line in _lines(part))


def _lines(part: Part) -> Iterator[str]:
    if isinstance(part, str):
        yield part
    elif isinstance(part, Outcome):
        yield f"{_OUTCOMES[part.holds]}: {part.text}"
    elif isinstance(part, Field):
        yield f"  {part.label + ':':9} {Text.of(part.value)}"
    elif isinstance(part, Heading):
        yield part.text
    elif isinstance(part, Theorem):
        yield f"{part.kind.capitalize()}. {terminal_text(part.parts)}"
    elif isinstance(part, Equations):
        for left, relation, right, reason in part.lines:
            sides = [Text.of(x) for x in (left, relation, right) if x is not None]
            yield "  " + " ".join(filter(None, sides)) + (f"    ({reason})" if reason else "")
    elif isinstance(part, Table):
        yield from ("  ".join("" if x is None else Text.of(x) for x in row) for row in part.rows)
