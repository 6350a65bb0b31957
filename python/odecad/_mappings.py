"""Dictionaries that read from a model and write to it."""

from __future__ import annotations

import json
from collections.abc import Iterator, MutableMapping
from typing import Any

from . import _native


class Metadata(MutableMapping[str, Any]):
    """What a model's author has recorded. A value is anything that JSON holds, and is read as a copy."""

    def __init__(self, model: _native.Model) -> None:
        self._model = model

    def _read(self) -> dict[str, Any]:
        return dict(json.loads(self._model.metadata()))

    def _write(self, entries: dict[str, Any]) -> None:
        self._model.set_metadata(json.dumps(entries, allow_nan=False))

    def __getitem__(self, key: str) -> Any:
        return self._read()[key]

    def __setitem__(self, key: str, value: Any) -> None:
        if not isinstance(key, str):
            raise TypeError(f"a key of the metadata is a str, not {type(key).__name__}")
        self._write(self._read() | {key: value})

    def __delitem__(self, key: str) -> None:
        entries = self._read()
        del entries[key]
        self._write(entries)

    def clear(self) -> None:
        """Leaves only the keys that every model has, with their defaults."""
        self._write({})

    def __iter__(self) -> Iterator[str]:
        return iter(self._read())

    def __len__(self) -> int:
        return len(self._read())

    def __repr__(self) -> str:
        return repr(self._read())

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy is a plain dictionary."""
        return dict, (dict(self),)


class Values(MutableMapping[str, Any]):
    """The values of one element, by their layers. A list is read as a copy."""

    def __init__(self, model: _native.Model, element: _native.Element) -> None:
        self._model = model
        self._element = element

    def __getitem__(self, layer: str) -> Any:
        value = self._element.value(layer) if isinstance(layer, str) else None
        if value is None:
            raise KeyError(layer)
        return value

    def __setitem__(self, layer: str, value: Any) -> None:
        self._element.set_value(layer, value)

    def __delitem__(self, layer: str) -> None:
        if layer not in self:
            raise KeyError(layer)
        self._element.set_value(layer, None)

    def __iter__(self) -> Iterator[str]:
        return (layer for layer in self._model.layers() if layer in self)

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __repr__(self) -> str:
        return repr(dict(self))

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy is a plain dictionary."""
        return dict, (dict(self),)
