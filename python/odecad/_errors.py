"""Exceptions and warnings."""

from __future__ import annotations

import errno
import os
import sys
import warnings
from collections.abc import Iterable
from types import FrameType
from typing import Any


class Error(Exception):
    """The base of every exception of ODE. Its text names the file, the place in that, and the cause.

    Attributes:
        kind: What went wrong, for programs: "corrupted_data" or "unknown_format", say.
        file: The file, if one is at fault.
        place: A line, an offset or an element, if one is at fault.
        cause: The cause in words.
    """

    def __init__(
        self, cause: str, *, kind: str = "invalid_argument", file: str | None = None, place: str | None = None
    ) -> None:
        super().__init__(": ".join(part for part in (file, place, cause) if part))
        self.kind = kind
        self.file = file
        self.place = place
        self.cause = cause

    def __str__(self) -> str:
        return str(self.args[0])

    def __reduce__(self) -> tuple[Any, ...]:
        of_system = {"errno": self.errno, "filename": self.filename} if isinstance(self, OSError) else {}
        return type(self), (str(self),), vars(self) | of_system


class FormatError(Error, ValueError):
    """The file is damaged, or is in no format that can be read or written."""


class GeometryError(Error, ValueError):
    """The shape does not allow it: a face is unbounded, say, or the model was read without its geometry."""


class LimitError(Error):
    """The input or the result is larger than the limits allow."""


class ArgumentError(Error, ValueError):
    """An argument is out of range, or makes no sense for this model."""


class NoSuchElementError(Error, KeyError):
    """The model has no element of that number, UID, element id or name."""


class StaleElementError(Error):
    """The element or the model can no longer be used; see `Element`."""


class FileError(Error, OSError):
    """The system refused to read or to write."""


class MissingFileError(FileError, FileNotFoundError):
    """There is no such file or folder."""


class ExistingFileError(FileError, FileExistsError):
    """The output exists, and `overwrite` is false."""


class MissingPackageError(Error, ImportError):
    """OCP, CadQuery or build123d is needed, and is not installed."""


class InternalError(Error):
    """A fault in ODE itself. Other calls go on working."""


class OdeWarning(UserWarning):
    """Something was left out, guessed or ignored."""


_CLASSES: dict[str, type[Error]] = {
    "already_exists": ExistingFileError,
    "file_not_found": MissingFileError,
    "internal": InternalError,
    "invalid_argument": ArgumentError,
    "invalid_shape": GeometryError,
    "limit_exceeded": LimitError,
    "no_such_element": NoSuchElementError,
    "read_failed": FileError,
    "stale_element": StaleElementError,
    "write_failed": FileError,
}


def of_native(variant: str, cause: str, file: str | None, place: str | None) -> Error:
    """The exception for an error of the native module, whose kind is the `variant` of Rust's `ErrorKind`."""
    kind = "".join(f"_{letter.lower()}" if letter.isupper() else letter for letter in variant).lstrip("_")
    error = _CLASSES.get(kind, FormatError)(cause, kind=kind, file=file, place=place)
    if isinstance(error, OSError):
        error.filename = file
        error.errno = {"already_exists": errno.EEXIST, "file_not_found": errno.ENOENT}.get(kind)
    return error


def warn(messages: Iterable[str], file: str | None = None) -> None:
    """Gives each message as a warning about the line that called this package."""
    package = os.path.dirname(__file__) + os.sep
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_code.co_filename.startswith(package):
        frame = frame.f_back
        level += 1
    for message in messages:
        warnings.warn(f"{file}: {message}" if file else message, OdeWarning, stacklevel=level)
