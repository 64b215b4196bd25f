"""Finds the modules and subclasses below a package, such as the commands and events of the model."""

import importlib
import pkgutil
from functools import cache
from types import ModuleType
from typing import TypeVar

T = TypeVar("T")


@cache
def load(package: str) -> None:
    """Import every module below a package, in the order of their names."""
    for module in pkgutil.walk_packages(importlib.import_module(package).__path__, f"{package}."):
        importlib.import_module(module.name)


def modules(package: str) -> list[ModuleType]:
    """The modules directly in a package, in the order of their names."""
    found = pkgutil.iter_modules(importlib.import_module(package).__path__)
    return [importlib.import_module(f"{package}.{each.name}") for each in found if not each.name.startswith("_")]


def descendants(base: type[T], package: str) -> list[type[T]]:
    """The subclasses of `base` defined below a package, in an order that does not depend on import order."""
    load(package)
    found: set[type[T]] = set()
    waiting = [base]
    while waiting:
        children = waiting.pop().__subclasses__()
        waiting += children
        found.update(child for child in children if child.__module__.startswith(f"{package}."))
    return sorted(found, key=lambda kind: (kind.__module__, kind.__qualname__))
