"""--output writes through links, pipes and the descriptors of the shell."""

import gzip
import os
import shlex
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from handling import command
from mertens import InputError, RunError
from processes import COMMAND, PATIENCE

READERS = [
    (("export", "results", "--format", "json", "--q", "5"), b'{"digits": 50'),
    (("plot", "results", "--q", "5"), b"\x89PNG"),
]


@pytest.mark.parametrize(("words", "start"), READERS)
def test_a_link_stays_a_link(results, words, start):
    Path("sub").mkdir()
    link, target = Path("sub/link.png"), Path("target")
    link.symlink_to("../target")
    command(*words, "--output", link)
    target.write_text("old")
    target.chmod(0o600)
    command(*words, "--output", link)
    assert link.is_symlink()
    assert target.read_bytes().startswith(start)
    assert target.stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize(("words", "start"), READERS)
def test_a_fifo_stays_a_fifo(results, words, start):
    os.mkfifo("pipe")
    with ThreadPoolExecutor() as pool:
        read = pool.submit(subprocess.check_output, ["cat", "pipe"], timeout=PATIENCE)
        command(*words, "--output", "pipe")
    assert read.result().startswith(start)
    assert Path("pipe").is_fifo()


def test_the_descriptors_of_a_shell(results):
    export = shlex.join([*COMMAND, *READERS[0][0]])
    script = (
        f"{export} --output >(gzip > x.gz) && wait $! && "
        f"{{ echo before; {export} --output /dev/stdout; echo after; }} > log"
    )
    subprocess.run(["bash", "-c", script], check=True, timeout=PATIENCE)
    assert gzip.decompress(Path("x.gz").read_bytes()).endswith(b"]}\n")
    log = Path("log").read_text()
    assert log.startswith('before\n{"digits"')
    assert log.endswith("]}\nafter\n")


def test_a_refusal_loses_nothing(results):
    source = results / "digits-50" / "q5.csv"
    before = source.read_bytes()
    with pytest.raises(InputError, match="would overwrite"):
        command(*READERS[0][0], "--output", source)
    with pytest.raises(InputError, match="one number"):
        command("export", results, "--format", "oeis", "--q", 7, "--output", source)
    assert source.read_bytes() == before
    with pytest.raises(RunError, match=r"cannot write .*: Is a directory"):
        command(*READERS[0][0], "--output", results)
