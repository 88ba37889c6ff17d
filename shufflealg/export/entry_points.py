"""``to_latex`` and ``write_latex``."""

import os
from collections.abc import Mapping

from sympy import Symbol

from ..stochastic.spaces import WordSpace
from .documents import write_document
from .manuscript import set_item
from .variables import SchemeInVariables


def to_latex(
    x: object,
    *,
    lhs: object = None,
    label: str | None = None,
    environment: str = "auto",
    punctuation: str = "",
    space: WordSpace | None = None,
    variables: Mapping[Symbol, object] | None = None,
    **style: object,
) -> str:
    r"""LaTeX for any result, broken into lines that fit the page. It needs amsmath and amssymb.

    Parameters
    ----------
    x : object
        A result of this package, a SymPy object, or a list or dict of those.
    lhs : Expr, str or list, optional
        A left-hand side, as an expression or as LaTeX, or a list with one for each entry.
    label : str, optional
        Numbers the display, for ``\eqref``.
    environment : str
        "auto", "equation", "align" or "multline" (or those with a star), "aligned", "inline"
        ($...$) or "plain" (the bare formula).
    punctuation : {"", ".", ",", ";"}
        Ends the display.
    space : WordSpace, optional
        Labels a matrix by its words.
    variables : dict, optional
        For a scheme: your own Symbols, each with its value in integrals, as for ``SDE.step``.
        A Symbol whose value is t names the step.
    **style
        ``word_style`` ("w", "J", "bare", or LaTeX for a symbol), ``width`` (in points, or as
        "12cm"), ``font_size``, ``grading`` (which orders the terms), ``common_factor``,
        ``shuffle``, ``field_symbol``, ``gram_symbol``, ``stratonovich_symbol``, ``ito_symbol``,
        ``symbol_names`` (LaTeX for Symbols, integrals and functions), ``derivatives`` ("primes" or
        "leibniz") and ``theorem`` (your environment for a lemma).

    Returns
    -------
    str
        Source to paste into a manuscript. ``write_latex`` takes it unchanged.

    Examples
    --------
    >>> from shufflealg import identity, log_star
    >>> print(to_latex(log_star(identity)("12"), lhs="A", word_style="J"))
    \begin{equation*}
    A = \tfrac{1}{2}\left(J_{12} - J_{21}\right)
    \end{equation*}
    """
    x = x if variables is None else SchemeInVariables(x, variables)
    return set_item(x, style, lhs, label, environment, punctuation, space)


def write_latex(
    path: str | os.PathLike[str],
    *items: object,
    title: str | None = None,
    fragment: bool = False,
    **style: object,
) -> None:
    r"""Write a document for pdflatex, whole or not at all. It needs amsmath and amssymb.

    Parameters
    ----------
    path : str or Path
        The file to write.
    *items
        Anything that ``to_latex`` takes or returns. A string is a paragraph of plain text, and a
        dict from strings to items, or to lists of them, gives headed sections.
    title : str, optional
        Plain text.
    fragment : bool
        Leaves out the preamble, for ``\input``.
    **style
        The style options of ``to_latex``.

    Examples
    --------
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
    write_document(path, items, title, fragment, style)
