"""Display in IPython of results that are plain SymPy objects, such as a sum of words.

Such a sum has SymPy's own ``_repr_latex_``, which takes quadratic time and breaks no line.
Formatters registered by type would not do: init_printing replaces those of lists and dicts, and
adds image formatters that order a long sum. So the choice is made one level up, in the shell's
own formatter, which still gets every other object unchanged.
"""

import sys
import warnings
from collections.abc import Callable, Collection, Iterator
from itertools import islice
from typing import Any

from sympy import Basic, MatrixBase, Rational

from ..printing.budget import Budget
from ..printing.drawings import Drawn
from ..printing.front_ends import Shown, latex_is_wanted
from ..printing.one_line import PlainPrinter
from ..printing.parts import Displayed
from ..printing.summands import TermOrder
from .dispatch import has_latex
from .notebook import TERMS_IN_ALL, TERMS_PER_SUM, for_notebook

# Up to this many nodes, plain text is left to IPython and to the user's init_printing.
_SMALL = 300
_ITEMS_SEARCHED = 1000
_HUGE_BITS = 10_000
_SYMPY_FORMATS = {"text/latex", "image/png", "image/svg+xml"}
# Kept on the formatter, where it outlives a reload of this module.
_MARK = "shufflealg_wrapper"

_Kinds = Collection[str] | None
_Bundle = tuple[dict[str, object], dict[str, object]]


def install() -> None:
    """Show sums of words, and lists of results, as mathematics in the running IPython shell.

    Importing shufflealg does this. A second call changes nothing.
    """
    if (formatter := _formatter()) is not None:
        if _MARK not in vars(formatter):
            formatter.format = vars(formatter)[_MARK] = _Wrapper(formatter)
        vars(formatter)[_MARK].is_active = True


def uninstall() -> None:
    """Give the shell's formatter back. The package's own classes still display themselves."""
    formatter = _formatter()
    if formatter is not None and (wrapper := vars(formatter).get(_MARK)) is not None:
        wrapper.is_active = False  # all that can be done if another library has wrapped it since
        if formatter.format is wrapper:
            formatter.format = vars(formatter).pop(_MARK).original


def _formatter() -> Any:
    ipython = sys.modules.get("IPython")
    shell = ipython.get_ipython() if ipython else None
    return shell.display_formatter if shell else None


class _Wrapper:
    def __init__(self, formatter: Any) -> None:
        self._formatter, self.is_active = formatter, True
        self.original: Callable[..., _Bundle] = formatter.format

    def __call__(self, item: object, include: _Kinds = None, exclude: _Kinds = None) -> _Bundle:
        if not self.is_active or not any(map(_is_ours, _nodes(item))):
            return self.original(item, include=include, exclude=exclude)
        makers: dict[str, Callable[[object, TermOrder], str]] = {}
        if _is_long(item):
            makers["text/plain"] = short_text
        if latex_is_wanted() and has_latex(item):
            makers["text/latex"] = for_notebook
        made, order = {}, TermOrder()  # shared, so that a long sum is sorted once
        for kind, make in makers.items():
            is_asked_for = kind in (include or [kind]) and kind not in (exclude or ())
            if is_asked_for and self._formatter.formatters[kind].enabled:
                try:
                    made[kind] = make(item, order)
                except Exception as error:  # the other formats must still arrive
                    warnings.warn(f"shufflealg could not make {kind}: {error!r}", stacklevel=2)
        skipped = {*(exclude or ()), *made, *_SYMPY_FORMATS}
        if isinstance(item, Drawn):
            skipped -= {"image/svg+xml"} - set(exclude or ())
        data, metadata = self.original(item, include=include, exclude=skipped)
        return data | made, metadata


def short_text(item: object, order: TermOrder | None = None) -> str:
    budget = Budget(TERMS_IN_ALL // 2, TERMS_PER_SUM // 2)
    return str(PlainPrinter(budget, order).doprint(item))


def _is_ours(node: object) -> bool:
    return issubclass(type(node), Shown | Displayed)


def _is_long(item: object) -> bool:
    nodes = list(islice(_nodes(item), _SMALL + 1))
    return len(nodes) > _SMALL or any(
        (isinstance(x, Rational) and max(abs(x.p), x.q).bit_length() > _HUGE_BITS)
        or (isinstance(x, MatrixBase) and len(x) > _SMALL)
        for x in nodes
    )


def _nodes(item: object) -> Iterator[object]:
    """The item and what it holds. What is shared or holds itself is opened once."""
    waiting, opened = [item], {}
    while waiting:
        node = waiting.pop()
        yield node
        if id(node) not in opened and (members := _members(node)):
            opened[id(node)] = node
            waiting += members


def _members(node: Any) -> Collection[object]:
    if isinstance(node, MatrixBase):
        return list(node.values())
    if isinstance(node, Basic):
        return tuple(node.args)
    if type(node) is dict:
        return [part for pair in islice(node.items(), _ITEMS_SEARCHED) for part in pair]
    if type(node) in (list, tuple, set, frozenset):
        return list(islice(node, _ITEMS_SEARCHED))
    return ()
