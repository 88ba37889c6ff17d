"""Independent jobs, run here or on any ``concurrent.futures`` executor."""

from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, TypeVar

from .errors import InvalidTypeError, ShuffleAlgError, WorkerError
from .progress import progress
from .size_limits import active_limits, limits

Item = TypeVar("Item")
Result = TypeVar("Result")

# Enough to keep a cluster busy, few enough that waiting results do not fill the memory.
_JOBS_IN_FLIGHT = 64


def require_executor(executor: Any) -> None:
    if executor is not None and not callable(getattr(executor, "submit", None)):
        raise InvalidTypeError(
            f"executor={executor!r} has no submit method. Pass a concurrent.futures executor, "
            "such as ProcessPoolExecutor(2) or Dask's client.get_executor()."
        )


def run_jobs(
    function: Callable[..., Result], jobs: Sequence[tuple[Any, ...]], executor: Any, label: str
) -> Iterator[Result]:
    """Yield ``function(*job)`` for each job in order. A job that is lost raises WorkerError."""
    require_executor(executor)
    if executor is None:
        return (function(*job) for job in progress(jobs, label))
    return progress(_submit_all(function, jobs, executor), label, len(jobs))


def split(items: Sequence[Item], parts: int) -> list[Sequence[Item]]:
    """At most ``parts`` runs of neighbouring items, of nearly equal size."""
    size = max(1, -(-len(items) // parts))
    return [items[start : start + size] for start in range(0, len(items), size)]


def _submit_all(
    function: Callable[..., Result], jobs: Sequence[tuple[Any, ...]], executor: Any
) -> Iterator[Result]:
    waiting: deque[Any] = deque()
    chosen = dict(active_limits())
    try:
        for job in jobs:
            waiting.append(executor.submit(_run_within, chosen, function, job))
            if len(waiting) >= _JOBS_IN_FLIGHT:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    except ShuffleAlgError:
        raise
    except Exception as error:
        raise WorkerError(
            f"A worker failed ({type(error).__name__}: {error}), so there is no result. Run it "
            "again, or leave out the executor. A process pool needs functions that can be "
            "pickled: define them at the top of a module that workers can import, not with lambda "
            "or in a notebook cell. On macOS, on Windows and from Python 3.14 a script must also "
            'start its pool under `if __name__ == "__main__":`.'
        ) from error
    finally:
        for future in waiting:
            future.cancel()


def _run_within(
    chosen: Mapping[str, int], function: Callable[..., Result], job: tuple[Any, ...]
) -> Result:
    with limits(**chosen):
        return function(*job)
