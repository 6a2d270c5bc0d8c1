"""Keeps the modules whose classes the first release handed out importable under their old names."""

import importlib
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType

_ENGINE = "treenail.engine"
FOLDERS = {"sizing": "search", **dict.fromkeys(("tables", "terms", "units", "values"), "numbers")}


def moved_module(name: str) -> ModuleType:
    if name not in FOLDERS:
        raise AttributeError(f"module {_ENGINE!r} has no attribute {name!r}")
    return importlib.import_module(f"{_ENGINE}.{FOLDERS[name]}.{name}")


class OldNames:
    """A finder and loader, which the import system asks only after its own have found nothing."""

    def find_spec(self, fullname: str, path: object, target: object = None) -> ModuleSpec | None:
        package, _, name = fullname.rpartition(".")
        if package != _ENGINE or name not in FOLDERS:
            return None
        return ModuleSpec(fullname, self)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = moved_module(module.__name__.rpartition(".")[2])
