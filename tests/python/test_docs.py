"""The manual's examples run, and its links lead somewhere."""

import re
import shlex
from pathlib import Path

import pytest
from matplotlib import pyplot

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(text, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


def commands(text):
    """The flags of each, and any file that takes its output."""
    lines = "".join(blocks(text, "sh")).replace("\\\n", "")
    return re.findall(r"\bmwcore ((?:solve|sweep|evaluate|compare) .*?)(?: > (\S+))?$", lines, re.M)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page, command):
    text = page.read_text(encoding="utf-8")
    Path("examples").symlink_to(ROOT / "examples")
    exec("\n".join(blocks(text, "python")), {})
    pyplot.close("all")
    for flags, saved in commands(text):
        if flags.endswith("--help"):
            with pytest.raises(SystemExit, match=r"^0$"):
                command(*shlex.split(flags))
        else:
            assert command(*shlex.split(flags)) == 0, command.err
            if saved:
                Path(saved).write_text(command.out)
    compiled = "".join(path.read_text() for path in (ROOT / "tests").glob("*/*.[ch]pp"))
    assert all(block in compiled for block in blocks(text, "cpp"))
    for target in re.findall(r"\]\((?!http)([^)#]+)", text):
        assert (page.parent / target).exists()
