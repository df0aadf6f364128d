"""Which tests run which lines. It is recorded once, and again for a file of tests that changes."""

import hashlib
import importlib
import json
import re
import signal
import sys
import time
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from pathlib import Path

import coverage
import pytest

import caches
from mutants import copies, edits
from mutants.trial import Outcome, Trial, log_of

STORED = copies.ROOT / ".cache" / "mutants" / "reach.json"
NOT_RECORDED = ("mutants", "execute", "test_docs.py", "test_make.py")
"""These work in other processes, where no line is seen."""

_IMPORTS, _COLLECTION = "", "collection"  # These stand for a test's name before any is running.
_RECORDING_SECONDS, _TEST_SECONDS = 3600, 120  # They only end a hang.
_OTHER_FOLDER = 4
"""A test from another folder than the edit's is taken to be this many times less likely to fail."""
_OVERHEAD_SECONDS = 0.005


class Reach:
    def __init__(self, records, root):
        self._root, self._package = root, root / "pipeline" / "mertens"
        self.seconds, self._lines = {}, defaultdict(lambda: defaultdict(int))
        for record in records:
            self.seconds |= record["seconds"]
            for test, masks in record["lines"].items():
                for file, mask in masks.items():
                    self._lines[file][test] |= int(mask, 16)
        self._files_of_tests = {test.partition("::")[0] for test in self.seconds}

    def is_run_at_import(self, edit):
        """Return whether the package runs the edit as it loads, or only the files of tests do."""
        tests = self._running(edit)
        return _IMPORTS in tests or tests == {_COLLECTION}

    def within(self, tests, budget):
        """Return the recorded seconds of as many of the tests as fit, the earlier ones first."""
        chosen = {}
        for test in tests:
            if self.seconds[test] <= budget or not chosen:
                chosen[test] = self.seconds[test]
                budget -= chosen[test]
        return chosen

    def tests_for(self, edit):
        """Return the tests that may see the edit, with the likeliest and quickest first."""
        tests = self._running(edit)
        if self.is_run_at_import(edit):
            users = {edit.file, *_importing(edit.file, self._package, self._lines)}
            tests.update(test for user in users for test in self._lines[user])
            # A test of a constant or of a dataclass may run no line of the package.
            naming = _importing(edit.file, self._root, self._files_of_tests)
            tests.update(test for test in self.seconds if test.partition("::")[0] in naming)
        folder, cases, ranks = f"tests/{edit.file.split('/')[0]}/", Counter(), {}
        for test in sorted(
            tests & self.seconds.keys(), key=lambda test: (self.seconds[test], test)
        ):
            # Each further case of one function is less likely to show something new.
            cases[function := test.partition("[")[0]] += 1
            odds = cases[function] * (1 if test.startswith(folder) else _OTHER_FOLDER)
            ranks[test] = odds * (self.seconds[test] + _OVERHEAD_SECONDS)
        return sorted(ranks, key=ranks.get)

    def _running(self, edit):
        wanted = sum(1 << line for line in edit.statement)
        return {test for test, mask in self._lines[edit.file].items() if mask & wanted}


def _importing(file, folder, others):
    """Return those of the files under the folder that import this file of the package."""
    parent, _, name = _module_name(file).rpartition(".")
    pattern = rf"{parent}\.{name}\b|from {parent} import (\([^)]*|.*)\b{name}\b"
    return {other for other in others if re.search(pattern, (folder / other).read_text("utf-8"))}


def recorded(folders):
    """Return the reach of the tests in these copies. What is not stored is recorded first."""
    root = folders[0]
    files = sorted(path.relative_to(root) for path in root.glob("tests/**/*.py"))
    files = [path for path in files if path.parts[1] not in NOT_RECORDED]
    helpers = [root / path for path in files if not path.name.startswith("test_")]
    shared = _digest(*sorted(root.glob("pipeline/**/*.py")), *helpers, Path(edits.__file__))
    digests = {str(p): shared + _digest(root / p) for p in files if p.name.startswith("test_")}
    stored = json.loads(STORED.read_text()) if STORED.exists() else {}
    records = {f: stored[f] for f in digests if stored.get(f, {}).get("digest") == digests[f]}
    if missing := [file for file in digests if file not in records]:
        print(f"recording the lines that {len(missing)} files of tests reach", flush=True)
        shares = [missing[i :: len(folders)] for i in range(min(len(folders), len(missing)))]
        for share, recording in copies.side_by_side(_record, shares, folders):
            records |= {file: recording.part(file) | {"digest": digests[file]} for file in share}
        STORED.parent.mkdir(parents=True, exist_ok=True)
        STORED.with_suffix(".new").write_text(json.dumps(records))
        STORED.with_suffix(".new").replace(STORED)
    return Reach(records.values(), root)


def _digest(*paths):
    return hashlib.sha256(repr([(p.name, p.read_bytes()) for p in paths]).encode()).hexdigest()


def _module_name(file):
    return f"mertens/{file}".removesuffix(".py").removesuffix("/__init__").replace("/", ".")


def _record(files, copy):
    recording = yield Trial(copy, ["--no-processes", *files], _RECORDING_SECONDS, _Recording())
    if recording.trouble or recording.failed:
        print(log_of(copy).read_text(errors="replace"))
        sys.exit(f"the tests must pass unmutated: {recording.trouble or recording.failed[0]}")
    return recording


@dataclass(eq=False)
class _Recording(Outcome):
    seconds: dict = field(default_factory=dict)
    """The time on a core of each test that passed."""
    lines: dict = field(default_factory=dict)
    """For each test and source file, the lines that it ran, as the bits of a hexadecimal number."""

    def part(self, file):
        seconds = {test: s for test, s in self.seconds.items() if test.startswith(f"{file}::")}
        lines = {test: self.lines.get(test, {}) for test in (_IMPORTS, _COLLECTION, *seconds)}
        return {"seconds": seconds, "lines": lines}

    def prepare(self):
        package = Path.cwd() / "pipeline" / "mertens"
        self._files = {str(package / file): file for file in edits.deciding_files(Path.cwd())}
        self._coverage = coverage.Coverage(None, config_file=False, include=f"{package}/*")
        self._coverage.start()

    @pytest.hookimpl(tryfirst=True)
    def pytest_collection(self):
        for file in self._files.values():
            importlib.import_module(_module_name(file))
        self._coverage.switch_context(_COLLECTION)

    def pytest_collection_finish(self):
        self._caches = caches.remembering()

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_protocol(self, item):
        for remembered in self._caches:  # Otherwise only its first user would reach its lines.
            remembered.cache_clear()
        self._coverage.switch_context(item.nodeid)
        signal.alarm(_TEST_SECONDS)
        passed, start = self.passed, time.process_time()
        result = yield
        if self.passed > passed:
            self.seconds[item.nodeid] = time.process_time() - start
        return result

    def pytest_unconfigure(self):
        self._coverage.stop()
        data, masks = self._coverage.get_data(), defaultdict(Counter)
        for path, file in self._files.items():
            for line, tests in data.contexts_by_lineno(path).items():
                for test in tests:
                    masks[test][file] |= 1 << line
        self.lines = {test: {f: hex(m) for f, m in own.items()} for test, own in masks.items()}
        self._coverage = self._caches = None  # They cannot be sent to the parent.
