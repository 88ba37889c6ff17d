"""A scheme under its name."""

from collections.abc import Sequence

from ...printing.parts import Equations, Line, Part, own_parts
from ...printing.texts import Text


def titled(definition: object, name: str | None, source: str | None = None) -> Sequence[Part]:
    """The parts of a definition, after its name and its source. Both are text."""
    parts = own_parts(definition)
    if name is None:
        return parts
    title = Text("%s (%s).", name, source) if source else Text("%s.", name)
    return [title, *(parts or [Equations([Line(None, "", definition)])])]
