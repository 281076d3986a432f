"""What is different on Windows. Elsewhere, what can be imitated is."""

import ctypes
import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from helpers import python
from mwcore._cli import solving
from mwcore.io import _locks
from mwcore.io._writing import destinations

TOWNS = "name,x\nŁódź,0\n東京,1\nZürich,2\n"
windows_only = pytest.mark.skipif(os.name != "nt", reason="needs Windows")


@pytest.fixture(autouse=True)
def towns(command):
    Path("städte 東.csv").write_text(TOWNS, encoding="utf-8")
    return ["solve", "städte 東.csv", "-k", "3"]


@contextmanager
def held(path, shared):
    """As Excel holds a file: others may read it if it is `shared`, and do nothing else."""
    kernel, read_and_write, existing = ctypes.windll.kernel32, 0xC0000000, 3
    handle = kernel.CreateFileW(
        path, ctypes.c_uint(read_and_write), shared, None, existing, 0, None
    )
    assert handle != -1
    try:
        yield
    finally:
        kernel.CloseHandle(handle)


@windows_only
def test_an_output_that_excel_holds_is_named_before_the_solve(command, towns, monkeypatch):
    Path("out.xlsx").write_text("old")
    monkeypatch.delattr(solving, "solve")
    with held("out.xlsx", shared=True):
        error = command.error(*towns, "--report", "out.xlsx")
    assert "cannot write out.xlsx" in error
    assert "open in Excel" in error
    assert Path("out.xlsx").read_text() == "old"


@windows_only
def test_an_input_that_excel_holds(command, towns):
    with held(towns[1], shared=True):
        assert command(*towns) == 0
    with held(towns[1], shared=False):
        assert "open in Excel" in command.error(*towns)


def test_an_output_that_is_opened_during_the_solve_is_named(command, towns, monkeypatch):
    def replace(draft, target, original=Path.replace):
        if target.name == "a.csv":
            raise PermissionError(13, "Access is denied")
        return original(draft, target)

    Path("a.csv").write_text("old")
    monkeypatch.setattr(_locks, "LOCKS_FILES", True)
    monkeypatch.setattr(Path, "replace", replace)
    error = command.error(*towns, "--centers", "a.csv", "--assignments", "b.csv")
    assert "cannot write a.csv: Access is denied; if it is open in Excel" in error
    assert sorted(path.name for path in Path().iterdir()) == ["a.csv", towns[1]]


def test_a_drive_without_file_numbers_still_tells_files_apart(towns, monkeypatch):
    def stat(path, original=Path.stat, **options):
        mode, _, *rest = original(path, **options)
        return os.stat_result((mode, 0, *rest))

    Path("out.csv").touch()
    monkeypatch.setattr(Path, "stat", stat)
    destinations.check_destinations({"--centers": "out.csv"}, [towns[1]])
    with pytest.raises(ValueError, match="overwrite the input"):
        destinations.check_destinations({"--centers": f"./{towns[1]}"}, [towns[1]])


def test_names_outside_ascii_pass_through_paths_and_pipes(towns):
    line = [sys.executable, "-m", "mwcore", *towns, "--centers", "ośrodki.csv"]
    printed = subprocess.run(line, capture_output=True, check=True).stdout.decode()
    for text in (printed, Path("ośrodki.csv").read_text(encoding="utf-8")):
        assert all(name in text for name in ("Łódź", "東京", "Zürich"))


def test_a_reader_may_leave_early(towns):
    line = [sys.executable, "-m", "mwcore", *towns]
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as run:
        run.stdout.close()
        assert b"rror" not in run.stderr.read()
    assert run.returncode == 141


def test_the_core_sees_a_variable_that_python_sets():
    code = """
        import os, mwcore
        os.environ["MWCORE_SIMD"] = "baseline"
        print(mwcore._core.instruction_set())
    """
    assert python(code) == "baseline"
