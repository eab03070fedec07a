"""Settings, each declared once: as a field of the dataclass that uses it.

A command's flag, its help, the Python keyword and the check of its value all come from that field.
"""

import math
from collections.abc import Collection
from dataclasses import field, fields, is_dataclass
from functools import cache
from numbers import Integral, Real
from types import NoneType
from typing import Any, NamedTuple, TypeVar, cast, get_args, get_type_hints

from rerank.errors import OptionError

T = TypeVar("T")


class Setting(NamedTuple):
    default: Any
    help: str | None = None
    """With none it is only a Python keyword, or a flag that its commands declare themselves."""
    metavar: str | None = None
    least: float | None = None
    most: float | None = None
    only: Collection[str] | None = None
    """The commands that have it, if not all of those that have its class."""
    flag: str | None = None
    """Its spelling, if that is not its name with hyphens."""
    kind: Any = None
    """The type of the flag's value, if that is not the field's: a type, a function that parses it,
    a tuple of choices, or a `Registry`."""

    def field(self, **changes: Any) -> Any:
        """Declare a field that is this setting, where several classes have it."""
        return field(default=self.default, metadata={"setting": self._replace(**changes)})

    def check(self, name: str, value: object) -> None:
        if self.kind is bool and value not in (True, False):
            raise OptionError(f"`{name}` must be True or False")
        if self.kind not in (int, float):
            return
        least = -math.inf if self.least is None else self.least
        most = math.inf if self.most is None else self.most
        number: Any = Integral if self.kind is int else Real
        if not (isinstance(value, number) and least <= value <= most and math.isfinite(value)):
            expected = "a whole number" if self.kind is int else "a finite number"
            if self.least is not None:
                expected += f" from {least:,} " + ("up" if self.most is None else f"to {most:,}")
            elif self.most is not None:
                expected += f" up to {most:,}"
            raise OptionError(f"`{name}` must be {expected}")


def setting(default: T, help: str | None = None, **details: Any) -> T:
    """Declare a field of a dataclass to be a setting. The `details` are those of a `Setting`."""
    return cast(T, Setting(default, help, **details).field())


def numbers(text: str) -> list[float]:
    """Parse a flag's LIST of numbers."""
    return [float(word) for word in text.replace(",", " ").split()]


@cache
def settings_of(owner: type, command: str | None = None) -> dict[str, Setting]:
    """Return the settings of a class by name: all, or those that a command has."""
    settings = {}
    for member in fields(owner) if is_dataclass(owner) else ():
        declared: Setting | None = member.metadata.get("setting")
        if not declared or (command and declared.only and command not in declared.only):
            continue
        if not declared.kind:
            hint = member.type
            hint = get_type_hints(owner)[member.name] if isinstance(hint, str) else hint
            kinds = [kind for kind in get_args(hint) if kind is not NoneType]
            declared = declared._replace(kind=kinds[0] if NoneType in get_args(hint) else hint)
        settings[member.name] = declared
    return settings
