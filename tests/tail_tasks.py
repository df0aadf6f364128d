"""Tails by each method, with parameters that a test chooses in place of the cost model."""

from mertens.records.tails import TailId
from mertens.tails.real import RealTask
from mertens.tails.series import SeriesTask
from mertens.tails.table import TableTask


def table_task(moduli, bits, X, first_direct, Y, ks=(1,)):
    ids = tuple(map(TailId, ks))
    return TableTask(moduli=moduli, X=X, bits=bits, ids=ids, first_direct=first_direct, Y=Y)


def table_tails(*parameters):
    return table_task(*parameters).tails()


def series_tails(q, X, points):
    return SeriesTask.at(q, X, points).tails()


def real_tails(q, X, points):
    return RealTask.at(q, X, points).tails()
