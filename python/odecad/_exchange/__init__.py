"""Shapes and assemblies, to and from the libraries that are built on OCCT.

Only bytes cross: binary BRep files, which OCCT's BinTools reads and writes. So the package links to no OCCT, and works
with whichever version of OCP the other library has brought. `occt` passes one shape. `tree` passes an assembly as plain
parts and components, and `xcaf`, `cadquery` and `build123d` each translate between those and their own classes.
"""

import importlib
from typing import Any

from .._errors import MissingPackageError


def require(module: str, distribution: str) -> Any:
    """Imports `module`, or says how to install it."""
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        if error.name != module.partition(".")[0]:
            raise
        cause = f"this needs {error.name}, which `pip install {distribution}` installs"
        raise MissingPackageError(cause, kind="missing_package") from error


def ocp(package: str) -> Any:
    """One package of OCCT, such as TopoDS."""
    return require(f"OCP.{package}", "cadquery-ocp")
