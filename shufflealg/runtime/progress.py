"""A progress bar for work that turns out to be long, when a person is watching."""

import sys
import threading
from collections.abc import Generator, Iterable, Sized
from time import monotonic
from typing import Any, TypeVar

Item = TypeVar("Item")

DELAY_SECONDS = 1.0
_showing = threading.local()


def progress(
    items: Iterable[Item], label: str, total: int | None = None
) -> Generator[Item, None, None]:
    """Yield ``items``; a bar appears after a second, unless another one is showing."""
    if total is None and isinstance(items, Sized):
        total = len(items)
    due, bar = monotonic() + DELAY_SECONDS, None
    try:
        for done, item in enumerate(items):
            if bar is not None:
                bar.update()
            elif monotonic() > due:
                bar, due = _open_bar(label, done, total), float("inf")
            yield item
    finally:
        if bar is not None:
            bar.close()
            _showing.bar = False


def _open_bar(label: str, done: int, total: int | None) -> Any:
    if getattr(_showing, "bar", False):
        return None
    in_notebook = _in_notebook()
    if not in_notebook and not (_is_terminal(sys.stderr) and _is_terminal(sys.stdout)):
        return None
    # Imported late, as most runs never show a bar. The text bar needs no notebook widgets.
    from tqdm import tqdm

    _showing.bar = True
    stream = sys.stdout if in_notebook else sys.stderr
    return tqdm(desc=label, initial=done, total=total, leave=False, file=stream)


def _is_terminal(stream: Any) -> bool:
    return stream is not None and bool(stream.isatty())


def _in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")
