"""A formula as one line of Unicode text, for a sentence or a terminal."""


def one_line(item: object) -> str:
    from sympy import Basic, pretty

    from .spelling import Spelled

    if isinstance(item, Spelled | Basic):
        shown = str(pretty(item, use_unicode=True, wrap_line=False))
        return shown if "\n" not in shown else str(item)
    return str(item)
