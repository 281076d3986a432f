import json
import os

import matplotlib
import numpy as np
import pytest

from mwcore._cli.main import main

matplotlib.use("Agg")
if "PYTEST_XDIST_WORKER" in os.environ:  # the workers fill the cores; tests of threads ask for more
    os.environ.setdefault("OMP_NUM_THREADS", "1")


@pytest.fixture
def rng():
    return np.random.default_rng(2026)


class Command:
    """Runs the command line in this process and keeps what it printed."""

    def __init__(self, capsys):
        self.capsys = capsys

    def __call__(self, *args):
        status = main([str(arg) for arg in args])
        self.out, self.err = self.capsys.readouterr()
        return status

    def json(self, *args):
        assert self(*args, "--json") == 0, self.err
        return json.loads(self.out)

    def error(self, *args):
        assert self(*args) == 2
        assert self.out == ""
        assert self.err.count("\n") == 1
        return self.err


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Command(capsys)
