"""Starts `python -m mertens` by forking a server that has the imports behind it.

The command is a real child of the caller, with its own session, descriptors, folder and
environment, and it ends as any Python program does. Only the interpreter's start is spared,
and the freeing of its objects at the very end.
"""

import atexit
import ctypes
import gc
import importlib
import json
import os
import pkgutil
import runpy
import socket
import subprocess
import sys
from contextlib import contextmanager, suppress
from functools import cache

_LIBRARIES = ("joblib.externals.loky", "psutil", "threadpoolctl", "yaml")
_READ_AFTER_THE_START = ("SLURM_", "DASK_", "PYTEST_")
_SET_BY_THE_LIBRARIES = "KMP_"  # joblib and threadpoolctl set these in the server too.
_PR_SET_CHILD_SUBREAPER = 36
_LONGEST_MESSAGE = 1 << 17
_FIRST_ENVIRONMENT = dict(os.environ)
_statuses = []  # This gets the exit status of the command, in its own process.


def can_start(env):
    """Return whether a fork would behave as a new interpreter does in this environment."""
    changed = {name for name, _ in env.items() ^ _FIRST_ENVIRONMENT.items()}
    if "PYTHONPATH" in changed and _hook_folder(env):
        changed.remove("PYTHONPATH")
    harmless = (*_READ_AFTER_THE_START, _SET_BY_THE_LIBRARIES)
    return sys.platform == "linux" and all(name.startswith(harmless) for name in changed)


def _hook_folder(env):
    """Return the folder put at the front of PYTHONPATH, if its one module is `sitecustomize`."""
    folder, _, rest = env.get("PYTHONPATH", "").partition(os.pathsep)
    modules = [module.name for module in pkgutil.iter_modules([folder])]
    is_hook = modules == ["sitecustomize"] and rest == _FIRST_ENVIRONMENT.get("PYTHONPATH", "")
    return folder if is_hook else None


class Forked(subprocess.Popen):
    """The command with these arguments, whose output and messages go to pipes."""

    def __init__(self, arguments, env):
        self._request = (arguments, env, os.getcwd(), _hook_folder(env))  # noqa: PTH109
        super().__init__(arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)

    def _execute_child(self, *settings):
        """Replace Popen's own fork and exec. It passes the ends of its pipes by position."""
        stdout, stderr = settings[13], settings[15]
        server = _server()
        with _adopting_orphans():
            socket.send_fds(server, [json.dumps(self._request).encode()], [stdout, stderr])
            replies = [server.recv(_LONGEST_MESSAGE) for _ in range(2)]
        assert all(replies), "the fork server has died"
        self.pid, self._child_created = max(map(int, replies)), True
        os.close(stdout)
        os.close(stderr)


@contextmanager
def _adopting_orphans():
    """The command's first parent ends at once. It then becomes our child, for us to wait for."""
    ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    try:
        yield
    finally:
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 0, 0, 0, 0)


@cache
def _server():
    """Start the server, and return the connection to it. It ends when that is closed."""
    import modules  # The server runs this file too, and does not have the tests on its path.

    ours, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)
    with theirs:
        process = subprocess.Popen(
            [sys.executable, "-P", __file__, str(theirs.fileno()), *modules.names()],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            env=_FIRST_ENVIRONMENT,
            pass_fds=[theirs.fileno()],
            start_new_session=True,
        )
    atexit.register(process.wait)
    atexit.register(ours.close)
    return ours


def _serve(connection):
    """Fork for each request. This returns only in a fork, with the request that it is to run."""
    while True:
        message, descriptors, _, _ = socket.recv_fds(connection, _LONGEST_MESSAGE, 2)
        if not message:
            os._exit(0)
        if first_parent := os.fork():
            os.waitpid(first_parent, 0)
            for descriptor in descriptors:
                os.close(descriptor)
            connection.send(b"0")  # This says that the command has been adopted.
        elif os.fork():
            os._exit(0)
        else:
            os.setsid()
            connection.send(b"%d" % os.getpid())
            return descriptors, *json.loads(message)


def _become_the_command(descriptors, arguments, env, folder, hook_folder):
    for number, descriptor in enumerate(descriptors, 1):
        os.dup2(descriptor, number)
        os.close(descriptor)
    for name in ("stdout", "stderr"):
        stream = _like(getattr(sys, name))
        setattr(sys, name, stream)
        setattr(sys, f"__{name}__", stream)
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(env)
    sys.argv[1:] = arguments
    if hook_folder:
        sys.path.insert(0, hook_folder)
        sys.modules.pop("sitecustomize", None)
        importlib.import_module("sitecustomize")
    sys.path.insert(0, folder)
    try:
        runpy.run_module("mertens", run_name="__main__", alter_sys=True)
    except SystemExit as end:
        _statuses.append(end.code)
        raise


def _leave_the_objects():
    """End the command after all other exit handlers. To free an inherited page is to copy it."""
    for status in _statuses:
        with suppress(OSError):  # The interpreter will meet that error again, and report it.
            for stream in filter(None, (sys.stdout, sys.stderr)):
                stream.flush()
            os._exit(status)


def _like(stream):
    """Return a standard stream opened anew, since the old one remembers that it could seek."""
    binary = open(stream.fileno(), "wb", 0 if stream.write_through else -1, closefd=False)  # noqa: SIM115
    settings = ("encoding", "errors", "line_buffering", "write_through")
    return type(stream)(binary, **{name: getattr(stream, name) for name in settings})


if __name__ == "__main__":
    atexit.register(_leave_the_objects)
    for name in (*_LIBRARIES, *sys.argv[2:]):
        importlib.import_module(name)
    gc.freeze()
    with socket.socket(fileno=int(sys.argv[1])) as client:
        request = _serve(client)
    _become_the_command(*request)
