"""Rooted trees as pictures for a notebook, with the root at the bottom."""

from html import escape
from typing import NamedTuple

from .front_ends import latex_is_wanted

# In pixels.
_SPACING, _RADIUS = 30, 8


class Node(NamedTuple):
    label: str
    is_filled: bool
    children: "tuple[Node, ...]"


class Drawn:
    """A result that a notebook draws. Front ends prefer HTML to LaTeX, and LaTeX to SVG."""

    __slots__ = ()

    def _drawing(self) -> tuple[Node, str]:
        """The tree, and its caption."""
        raise NotImplementedError

    def _repr_svg_(self) -> str | None:
        return _svg(*self._drawing()) if latex_is_wanted() else None

    def _repr_html_(self) -> str | None:
        root, caption = self._drawing()
        html = f"<div>{_svg(root, caption)} <i>{escape(caption)}</i></div>"
        return html if latex_is_wanted() else None


def _svg(root: Node, caption: str) -> str:
    top = _height(root) * _SPACING
    shapes = _shapes(root, 0, top - _SPACING // 2)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{_width(root) * _SPACING}" '
        f'height="{top}" stroke="currentColor" font-size="11" text-anchor="middle" role="img" '
        f'style="vertical-align: middle"><title>{escape(caption)}</title>{shapes}</svg>'
    )


def _shapes(node: Node, left: int, y: int) -> str:
    """A node in the middle of its leaves, and all that stands on it."""
    x, shapes = _middle(node, left), ""
    for child in node.children:
        run = _middle(child, left) - x
        share = _RADIUS / (run**2 + _SPACING**2) ** 0.5  # an edge ends at the circles
        ends = (f"{x + run * s:.1f},{y - _SPACING * s:.1f}" for s in (share, 1 - share))
        shapes += f'<polyline points="{" ".join(ends)}"/>' + _shapes(child, left, y - _SPACING)
        left += _width(child)
    fill = "currentColor" if node.is_filled else "none"
    shapes += f'<circle cx="{x}" cy="{y}" r="{_RADIUS}" fill="{fill}"/>'
    if node.label:
        place = f'x="{x}" y="{y + 4}"'
        shapes += f'<text {place} stroke="none" fill="currentColor">{escape(node.label)}</text>'
    return shapes


def _middle(node: Node, left: int) -> int:
    return (2 * left + _width(node)) * _SPACING // 2


def _width(node: Node) -> int:
    return sum(map(_width, node.children)) or 1


def _height(node: Node) -> int:
    return 1 + max(map(_height, node.children), default=0)
