"""``to_latex`` and ``write_latex``. What they need loads on first use, to keep imports fast."""

from typing import Any


def to_latex(
    x: Any,
    *,
    lhs: Any = None,
    label: str | None = None,
    environment: str = "auto",
    punctuation: str = "",
    space: Any = None,
    **style: Any,
) -> str:
    r"""LaTeX for any result, broken into lines that fit the page. It needs amsmath and amssymb.

    ``lhs`` is a left-hand side, as an expression or as LaTeX, or a list with one for each entry.
    ``label`` numbers the display. ``environment`` is "auto", "equation", "align" or "multline"
    (or those with a star), "aligned", "inline" ($...$) or "plain" (the bare formula).
    ``punctuation`` ends the display. ``space`` labels a matrix by its words.

    The style options are ``word_style`` ("w", "J", "bare", or LaTeX for a symbol), ``width`` (in
    points, or as "12cm"), ``font_size``, ``grading`` (which orders the terms), ``common_factor``,
    ``shuffle``, ``field_symbol``, ``gram_symbol``, ``stratonovich_symbol``, ``ito_symbol`` and
    ``symbol_names``.

    >>> from shufflealg import identity, log_star
    >>> print(to_latex(log_star(identity)("12"), lhs="A", word_style="J"))
    \begin{equation*}
    A = \tfrac{1}{2}\left(J_{12} - J_{21}\right)
    \end{equation*}
    """
    from .manuscript import set_item

    return set_item(x, style, lhs, label, environment, punctuation, space)


def write_latex(
    path: Any, *items: Any, title: str | None = None, fragment: bool = False, **style: Any
) -> None:
    r"""Write a document for pdflatex, whole or not at all. It needs amsmath and amssymb.

    An item is anything that ``to_latex`` takes or returns. A string is a paragraph of plain text,
    and a dict from strings to items, or to lists of them, gives headed sections.
    ``fragment=True`` leaves out the preamble, for \input. The style options are those of
    ``to_latex``.

    >>> import pathlib, tempfile
    >>> from shufflealg import Word
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "part.tex")
    ...     write_latex(path, {"Q & A": Word("1") * Word("2")}, fragment=True)
    ...     print(path.read_text())
    \section*{Q \& A}
    \begin{equation*}
    w_{12} + w_{21}
    \end{equation*}
    """
    from .documents import write_document

    write_document(path, items, title, fragment, style)
