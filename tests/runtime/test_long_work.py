"""Progress bars, interrupts, threads and caches."""

import gc
import io
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from shufflealg import (
    Alphabet,
    Integrator,
    Word,
    clear_caches,
    identity,
    log_star,
    reversal,
    to_lyndon,
)
from shufflealg.runtime import progress as progress_module
from shufflealg.runtime.progress import progress


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.mark.parametrize(
    ("out", "err", "delay", "shown"),
    [
        (Terminal, Terminal, -1, True),
        (Terminal, Terminal, 60, False),
        (io.StringIO, Terminal, -1, False),
        (Terminal, io.StringIO, -1, False),
    ],
)
def test_a_bar_shows_only_on_long_work_in_a_terminal(monkeypatch, out, err, delay, shown):
    monkeypatch.setattr(progress_module, "DELAY_SECONDS", delay)
    monkeypatch.setattr(sys, "stdout", out())
    monkeypatch.setattr(sys, "stderr", err())
    nested = [list(progress(range(2), "inner")) for _ in progress(range(3), "outer")]
    assert nested == [[0, 1]] * 3
    assert ("outer" in sys.stderr.getvalue()) == shown
    assert "inner" not in sys.stderr.getvalue() + sys.stdout.getvalue()


def work():
    return (
        Integrator.lie(2).remainder("1201"),
        Integrator.projected(2).excess(Alphabet(1)),
        to_lyndon(log_star(reversal)("2110")),
    )


@pytest.mark.parametrize("calls", [3, 40, 200, 600, 1200, 2000])
def test_an_interrupt_leaves_the_caches_right(calls):
    expected = work()
    clear_caches()
    left = calls

    def interrupt(frame, event, argument):
        nonlocal left
        # Python swallows an exception that is raised while a generator is being closed.
        if "shufflealg" in frame.f_code.co_filename and not frame.f_code.co_flags & 0x20:
            left -= 1
            if left < 0:
                raise KeyboardInterrupt

    previous = sys.gettrace()
    with pytest.raises(KeyboardInterrupt):
        sys.settrace(interrupt)
        try:
            work()
        finally:
            sys.settrace(previous)
    assert work() == expected


def test_threads_agree():
    expected = work()
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(6) as pool:
            results = list(pool.map(lambda _: (clear_caches(), work())[1], range(12)))
    finally:
        sys.setswitchinterval(interval)
    assert results == [expected] * 12


def test_clearing_the_caches_frees_every_word():
    def words_alive():
        clear_caches()
        gc.collect()
        return sum(type(item) is Word for item in gc.get_objects())

    before = words_alive()
    assert len((Word("1234") * Word("5678") + log_star(identity)("123456")).args) == 790
    assert words_alive() <= before
