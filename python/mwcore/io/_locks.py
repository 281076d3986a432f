"""Windows keeps others from a file that Excel has open, and calls that a lack of permission."""

import sys
from pathlib import Path

LOCKS_FILES = sys.platform == "win32"


def cause_of(error: OSError, path: str) -> str:
    if LOCKS_FILES and isinstance(error, PermissionError) and Path(path).is_file():
        return f"{error.strerror}; if it is open in Excel or another program, close it there"
    return str(error.strerror)
