"""The arguments of mertens.run, and what it tells its caller."""

import sys
from pathlib import Path

import pytest

import mertens
from mertens.machine import resources


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"jobs": 0}, mertens.InputError, "jobs must be from 1 to 1,024, or -1 for all cores"),
        ({"jobs": -(10**5000)}, mertens.InputError, "jobs must be"),
        ({"jobs": 1.5}, TypeError, "jobs must be an integer"),
        ({"jobs": "two"}, TypeError, "jobs must be an integer"),
        ({"output": ""}, mertens.InputError, "output: '' is not a path"),
        ({"cache": "a\0"}, mertens.InputError, "cache: "),
        ({"config": "a\0"}, mertens.InputError, "config: "),
        ({"output": 3}, TypeError, "output must be a path"),
        ({"config": {}}, TypeError, "config must be a path"),
        ({"method": 1}, TypeError, "method must be a string"),
        ({"method": "slow"}, mertens.InputError, "method must be fast or paper"),
        ({"dask": 8786}, TypeError, "dask must be a string"),
        ({"dask": "head"}, mertens.InputError, "dask must be an address"),
        ({"dask": "127.0.0.1:1"}, mertens.InputError, "a run on Dask needs the extra 'cluster'"),
        ({"q": "9-3"}, mertens.InputError, "reversed"),
        ({"digits": 0}, mertens.InputError, "digits must be"),
    ],
    ids=lambda value: ",".join(value) if isinstance(value, dict) else "",
)
def test_errors_name_arguments_and_no_flag(monkeypatch, arguments, error, message):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(error, match=message) as caught:
        mertens.run(**{"q": 3, "digits": 5} | arguments)
    assert " --" not in f" {caught.value}"


@pytest.mark.parametrize("jobs", [-2, "auto"])
def test_jobs_override_the_config_and_a_warning_is_logged(monkeypatch, caplog, jobs):
    monkeypatch.setattr(resources, "cores", lambda: 2)
    Path("my.yaml").write_text("tiers: {digits: 5, q: [3-5, 840], only: primes}\njobs: 2")
    with caplog.at_level("INFO", "mertens"):
        mertens.run("my.yaml", jobs=jobs)
    assert [record.levelname for record in caplog.records] == ["WARNING", "INFO"]
    assert "drops q = 840" in caplog.messages[0]
    assert caplog.messages[1] == "computing 2 files with 1 job"
