"""The settings of `passthrough.toml`. Each is declared in the module of its topic, in this package.

A dotted name (`prices.min_coverage`) is a key under a TOML table (`[prices]`).
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from transforms.discovery import declared_in
from transforms.errors import InputError, did_you_mean

Value = TypeVar("Value")

_TYPE_WORDS = {
    bool: "true or false",
    int: "a whole number",
    float: "a number",
    str: "text in quotes",
    list: "a list in brackets",
    dict: "a table",
}


@dataclass(frozen=True, eq=False)
class Setting(Generic[Value]):
    """A value of the default's type, among `choices` or within `bounds` where those are given.

    `check` returns what is wrong with a value ("must be ..."), or None. A setting that is not
    `recorded` plays no part in a build and may be private, so it stays out of the warehouse.
    """

    name: str
    default: Value
    about: str
    choices: tuple[Value, ...] = ()
    bounds: tuple[float, float] | None = None
    check: Callable[[Value], str | None] | None = None
    recorded: bool = True

    def fault(self, value: Any) -> str | None:
        expected: type = type(self.default)
        if type(value) not in ((float, int) if expected is float else (expected,)):
            return f"must be {_TYPE_WORDS[expected]}"
        if self.choices and value not in self.choices:
            return "must be one of " + ", ".join(repr(choice) for choice in self.choices)
        if self.bounds and not self.bounds[0] <= value <= self.bounds[1]:
            return f"must lie between {self.bounds[0]:g} and {self.bounds[1]:g}"
        return self.check(value) if self.check else None


def known_settings() -> dict[str, Setting[Any]]:
    return {setting.name: setting for setting in declared_in(__name__, Setting)}


@dataclass(frozen=True)
class Settings:
    """What the user chose. `settings[RETAIL_COST]` gives that value, or the default."""

    chosen: Mapping[str, Any] = field(default_factory=dict)

    def __getitem__(self, setting: Setting[Value]) -> Value:
        return self.chosen.get(setting.name, setting.default)

    def recorded(self) -> dict[str, Any]:
        return {name: self[each] for name, each in known_settings().items() if each.recorded}

    @classmethod
    def from_document(cls, document: Mapping[str, Any], file: str) -> "Settings":
        """Check a parsed TOML document; an unknown key or a wrong value is refused."""
        known = known_settings()
        chosen = dict(_flatten(document, known))
        for name, value in chosen.items():
            if name not in known:
                raise InputError(
                    file,
                    f"there is no such setting.{did_you_mean(name, known)}",
                    f"The settings are {', '.join(sorted(known))}.",
                    place=f"key {name}",
                )
            if fault := known[name].fault(value):
                raise InputError(
                    file, f"the value {fault}.", "Correct it or remove it.", place=f"key {name}"
                )
        return cls(chosen)


def _flatten(
    document: Mapping[str, Any], known: Mapping[str, object], prefix: str = ""
) -> Iterator[tuple[str, Any]]:
    for key, value in document.items():
        if isinstance(value, dict) and prefix + key not in known:
            yield from _flatten(value, known, f"{prefix}{key}.")
        else:
            yield prefix + key, value
