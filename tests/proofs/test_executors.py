from concurrent.futures import Future, ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

import pytest
from sympy import Eq, Symbol

from shufflealg import (
    Alphabet,
    InnerProduct,
    Integrator,
    ShuffleAlgError,
    TooLargeError,
    WordSpace,
    antipode,
    coshlog,
    identity,
    limits,
    linear_map,
    log_star,
    shuffle,
    sinhlog,
    verify,
)

sh, ch = sinhlog(identity), coshlog(identity)
SPACE = WordSpace(Alphabet(2), range(5))


def outcomes(executor):
    verdicts = [
        verify(Eq(sh, (identity - antipode) / 2), SPACE, executor=executor),
        verify(Eq(sh, log_star(identity)), SPACE, executor=executor),
        verify(Eq(InnerProduct(sh, ch), 0), SPACE, executor=executor),
        verify(Eq(InnerProduct(sh, ch), 0), WordSpace(Alphabet(Symbol("d")), 3), executor=executor),
        Integrator.sinhlog(3).efficiency(Alphabet(2), executor=executor),
        Integrator.lie(3).efficiency(Alphabet(2), executor=executor),
    ]
    return [(v.holds, v.scope, v.witness, v.residual, v.certificate) for v in verdicts]


@pytest.fixture(scope="module")
def pool():
    with ProcessPoolExecutor(2, get_context("spawn")) as executor:
        yield executor


def test_a_process_pool_changes_nothing(pool):
    assert outcomes(pool) == outcomes(None)


@pytest.mark.slow
def test_dask_changes_nothing():
    from distributed import Client, LocalCluster

    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with (
        LocalCluster(**options, scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}) as cluster,
        Client(cluster) as client,
    ):
        assert outcomes(client.get_executor()) == outcomes(None)


def test_limits_reach_the_workers(pool):
    with limits(terms=100), pytest.raises(TooLargeError):
        verify(Eq(sh, linear_map(long_shuffle, "long")), WordSpace([1, 2], 2), executor=pool)


def long_shuffle(word):
    return shuffle(word, "3456", "789")


def test_a_function_that_cannot_travel_is_named(pool):
    with pytest.raises(ShuffleAlgError, match="lambda"):
        verify(Eq(linear_map(lambda w: w, "L"), identity), SPACE, executor=pool)


class Flaky:
    """Loses one job."""

    def __init__(self, lost):
        self.left = lost

    def submit(self, function, *arguments):
        future, self.left = Future(), self.left - 1
        if self.left == 0:
            future.set_exception(ConnectionError("the worker went away"))
        else:
            future.set_result(function(*arguments))
        return future


def test_a_lost_job_is_never_a_verdict():
    decide = partial(Integrator.sinhlog(3).efficiency, Alphabet(2))
    assert decide(executor=(reliable := Flaky(0))).holds
    jobs = -reliable.left
    for lost in (1, jobs // 2, jobs):
        with pytest.raises(ShuffleAlgError, match="worker went away"):
            decide(executor=Flaky(lost))


def test_an_executor_needs_submit():
    with pytest.raises(ShuffleAlgError, match="ProcessPoolExecutor"):
        verify(Eq(sh, ch), SPACE, executor=2)
