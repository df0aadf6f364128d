"""BLAS has one thread during a call of the API, and the caller's own number afterwards."""

import inspect
import pickle
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy  # noqa: F401
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import mertens
from mertens.machine.threads import single_threaded
from processes import PATIENCE


def blas_threads():
    return {one["num_threads"] for one in threadpool_info() if one["user_api"] == "blas"}


@pytest.fixture(autouse=True)
def three_threads():
    before = threadpool_limits(3, user_api="blas")
    with threadpool_limits(None):  # leaves other threads free to change the setting
        is_set = blas_threads() == {3}
    if not is_set:
        pytest.skip("this BLAS cannot be set once it is loaded")
    yield
    with before:
        pass


class Witness:
    """An argument that looks at the threads when the call reads it, and then ends the call."""

    def __index__(self):
        raise LookupError(blas_threads())

    __fspath__ = __index__


@pytest.mark.parametrize(
    "call",
    [
        lambda witness: mertens.class_constants(witness, 1),
        lambda witness: mertens.modulus_constants(witness),
        lambda witness: mertens.prime_sum("1/p^2", digits=witness),
        lambda witness: mertens.run(digits=witness),
    ],
)
def test_the_limit_holds_inside_and_is_lifted_after_an_error(call):
    with pytest.raises(LookupError, match=r"^\{1\}$"):
        call(Witness())
    assert blas_threads() == {3}


def test_every_public_function_is_limited_and_still_pickles():
    limited = single_threaded(print).__code__
    functions = list(filter(inspect.isfunction, (getattr(mertens, n) for n in mertens.__all__)))
    assert len(functions) >= 10
    for function in functions:
        assert function.__code__ is limited
        assert pickle.loads(pickle.dumps(function)) is function
        assert function.__doc__
        assert "args" not in inspect.signature(function).parameters


def test_calls_that_overlap_restore_the_setting_once_the_last_has_ended():
    inside, may_end = threading.Event(), threading.Event()

    @single_threaded
    def late():
        inside.set()
        may_end.wait(PATIENCE)
        return blas_threads()

    @single_threaded
    def early(pool):
        future = pool.submit(late)
        inside.wait(PATIENCE)
        return future

    with ThreadPoolExecutor(1) as pool:
        future = early(pool)
        may_end.set()
        assert future.result() == {1}
    assert blas_threads() == {3}
