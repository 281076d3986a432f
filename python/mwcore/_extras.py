"""Optional dependencies."""

from importlib import import_module
from types import ModuleType


def require(module: str, extra: str, purpose: str, package: str | None = None) -> ModuleType:
    """Imports a module, or says in one line what to install."""
    try:
        return import_module(module)
    except ImportError as error:
        raise ImportError(
            f"{purpose} needs {package or module.partition('.')[0]}: install mwcore with the extra "
            f"'{extra}', as in pip install \".[{extra}]\""
        ) from error
