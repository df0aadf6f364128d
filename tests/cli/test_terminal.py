"""Standard output and standard error that are closed, or that are no real files."""

import io
import os
import sys

import psutil
import pytest

from mertens import RunError
from mertens.cli.progress import Progress
from mertens.cli.terminal import emit, say
from processes import cli


def closed():
    stream = io.StringIO()
    stream.close()
    return stream


@pytest.mark.parametrize("stream", [None, closed()])
def test_a_closed_output_is_an_error(monkeypatch, stream):
    monkeypatch.setattr(sys, "stdout", stream)
    with pytest.raises(RunError, match="standard output is closed"):
        emit(["1\n"])


def test_data_go_to_a_stream_of_text(monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.StringIO())
    emit(["1\n", "2\n"])
    assert sys.stdout.getvalue() == "1\n2\n"


@pytest.mark.parametrize("stream", [None, closed(), io.StringIO()])
def test_without_a_real_standard_error_nothing_goes_elsewhere(capfd, monkeypatch, stream):
    monkeypatch.setattr(sys, "stderr", stream)
    before = set(psutil.Process().children())
    with Progress() as progress:
        progress.start("computing", 100)
        say("a message")
        assert set(psutil.Process().children()) <= before
    assert capfd.readouterr() == ("", "")


@pytest.mark.skipif(sys.platform == "win32", reason="it closes a descriptor after a fork")
def test_a_command_that_starts_without_an_output(results):
    done = cli("export", "--format", "json", status=1, preexec_fn=lambda: os.close(1))
    assert done.stderr == "mertens: standard output is closed\n"


@pytest.mark.skipif(sys.platform == "win32", reason="it closes a descriptor after a fork")
def test_a_usage_error_stays_out_of_the_data():
    assert cli("value", "--no-such-flag", status=2, preexec_fn=lambda: os.close(2)).stdout == ""
