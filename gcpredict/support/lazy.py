"""Names and functions that are imported on first use."""

from collections.abc import Callable
from importlib import import_module
from typing import Any

# How a Prediction is shown, by kind. It is plain data, so the package's front page fills this from the rooms above it.
DISPLAYS: dict[str, Callable[[Any], str]] = {}


def lazy_function(module: str, name: str) -> Callable[[Any], str]:
    return lambda argument: getattr(import_module(module), name)(argument)


def lazy_names(package: str, homes: dict[str, str], needs_rdkit: bool = False) -> Callable[[str], Any]:
    """A module's `__getattr__`. `homes` gives each name's submodule, which is the name itself for a subpackage."""

    def find(name: str) -> Any:
        if name not in homes:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        if needs_rdkit and homes[name] != name:
            # RDKit would load NumPy itself, and swallow a Ctrl-C that came meanwhile.
            import_module("numpy")
        module = import_module(f"{package}.{homes[name]}")
        found = module if homes[name] == name else getattr(module, name)
        setattr(import_module(package), name, found)
        return found

    return find
