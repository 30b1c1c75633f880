"""Immutability, shared by the package's dataclasses."""

from dataclasses import fields
from typing import Any

import numpy as np


class Frozen:
    """Keeps the arrays of a frozen dataclass read-only, through pickling too."""

    def _store(self, **values: Any) -> None:
        for name, value in values.items():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False
            object.__setattr__(self, name, value)

    def __getstate__(self) -> dict[str, Any]:
        # Cached tables stay out of pickles, so that later versions can change them.
        if not hasattr(self, "__dataclass_fields__"):
            return vars(self)
        return {field.name: getattr(self, field.name) for field in fields(self)}  # type: ignore[arg-type]

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._store(**state)


class Result(Frozen):
    """A dataclass whose arrays are the package's own, and are frozen as they come."""

    def __post_init__(self) -> None:
        self._store(**vars(self))
