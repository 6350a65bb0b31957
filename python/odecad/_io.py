"""Bytes and file objects."""

from __future__ import annotations

import io
import os
from typing import IO, Any

Bytes = bytes | bytearray | memoryview

# What messages call bytes that have no name.
MEMORY = "<bytes>"


def name_of(file: object) -> str | None:
    """The path that a file object was opened with, if it has one."""
    name = getattr(file, "name", None)
    return os.fsdecode(name) if isinstance(name, str | bytes | os.PathLike) else None


def content_of(source: object) -> bytes:
    if isinstance(source, Bytes):
        return bytes(source)
    read_all = getattr(source, "read", None)
    if read_all is None:
        raise TypeError(f"a model is read from a path, bytes or a file object, not from {type(source).__name__}")
    content = read_all()
    return content.encode("utf-8", "surrogateescape") if isinstance(content, str) else bytes(content)


def check_is_binary(file: object) -> None:
    if isinstance(file, io.TextIOBase):
        raise TypeError("a model is written to a binary file; open it with 'wb'")
    if not hasattr(file, "write"):
        raise TypeError(f"a model is written to a path or a file object, not to {type(file).__name__}")


def write_all(file: IO[Any], content: bytes) -> None:
    """A file with no buffer may take only a part at a time."""
    if not isinstance(file, io.RawIOBase):
        file.write(content)
        return
    rest = memoryview(content)
    while rest:
        written = file.write(rest)
        if written is None:
            raise BlockingIOError("the file would block")
        rest = rest[written:]
