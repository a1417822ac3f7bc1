"""Python's values as a model's data. They may be lists, numpy's arrays or pandas's columns."""

import math
from collections.abc import Iterable, Mapping
from decimal import Decimal
from difflib import get_close_matches
from fractions import Fraction
from typing import Any

from pyfz.core.errors import InputError
from pyfz.tools.names import Kind

_WANTED = {"int": "a whole number", "float": "a number", "bool": "True or False", "string": "text"}


class Converter:
    """Makes what MiniZinc reads as JSON. A fault is told by the name and the place of its value."""

    def __init__(
        self, types: Mapping[str, Kind], enums: Iterable[str], given: Mapping[str, Any]
    ) -> None:
        self.types = types
        self.given = given
        self.members = {x: self._members(x, given[x]) for x in enums if x in given}

    def record(self) -> dict[str, object]:
        found: dict[str, object] = {}
        for name, value in self.given.items():
            if name not in self.types:
                near = get_close_matches(str(name), list(self.types), 1)
                advice = f"; did you mean {near[0]}?" if near else ""
                raise InputError(f"data: the model has no parameter named {name}{advice}")
            kind = self.types[name]
            is_enum = name in self.members
            found[name] = self.members[name] if is_enum else self._array(name, value, kind, 0)
        return found

    def _members(self, name: str, value: object) -> list[str]:
        names = [_unwrapped(x) for x in _items(name, value, "a list of names")]
        for k, each in enumerate(names, 1):
            if _is_missing(each) or not str(each).strip() or "\n" in str(each):
                raise InputError(
                    f"data: item {k} of {name} must be a name on one line, not {each!r}"
                )
        texts = list(map(str, names))
        if len(set(texts)) < len(texts):
            twice = next(x for x in texts if texts.count(x) > 1)
            raise InputError(f"data: {name} has {twice!r} twice")
        return texts

    def _array(self, place: str, value: Any, kind: Kind, depth: int) -> object:
        """A dictionary, or a column whose index has an enum's members, is matched by name."""
        if depth == kind.get("dim", 0):
            return self._value(place, _unwrapped(value), kind)
        members = self.members.get(kind.get("dims", [""] * (depth + 1))[depth])
        if hasattr(value, "iterrows"):
            rows = [(key, value.iloc[k]) for k, key in enumerate(value.index)]
        else:
            rows = list(value.items()) if hasattr(value, "items") else []
        by_name = {str(key): x for key, x in rows}
        if members is not None and rows and by_name.keys() >= set(members):
            items = [by_name[x] for x in members]
        elif isinstance(value, Mapping):
            missing = next((x for x in members or [] if x not in by_name), None)
            what = (
                f"has nothing for {missing}"
                if missing
                else "must be a list, since no enum in the data indexes it"
            )
            raise InputError(f"data: {place} {what}")
        else:
            items = [x for _, x in rows] or _items(place, value, "a list")
        if members is not None and len(items) != len(members):
            wanted = f"{kind['dims'][depth]} has {len(members)}"
            raise InputError(f"data: {place} has {len(items)} items, but {wanted}")
        labels = members or [f"item {k + 1}" for k in range(len(items))]
        found = [
            self._array(f"{place}[{x}]", y, kind, depth + 1)
            for x, y in zip(labels, items, strict=True)
        ]
        if len({len(x) for x in found if isinstance(x, list)}) > 1:
            raise InputError(f"data: the rows of {place} differ in length")
        return found

    def _value(self, place: str, value: Any, kind: Kind) -> object:
        base, fields = kind["type"], kind.get("field_types")
        if kind.get("set"):
            if isinstance(value, range) and value.step == 1 and value:
                return {"set": [[value[0], value[-1]]]}
            single = {**kind, "set": False}
            items = [] if _is_missing(value) else _items(place, value, "a set or a list")
            return {"set": [self._value(place, _unwrapped(x), single) for x in items]}
        if _is_missing(value):
            if kind.get("optional"):
                return None
            raise InputError(f"data: {place} is missing")
        if (
            isinstance(fields, dict)
            and isinstance(value, Mapping)
            and fields.keys() <= value.keys()
        ):
            return {x: self._array(f"{place}.{x}", value[x], own, 0) for x, own in fields.items()}
        if isinstance(fields, list) and len(items := _items(place, value, "a tuple")) == len(
            fields
        ):
            return [self._array(place, x, own, 0) for x, own in zip(items, fields, strict=True)]
        if "enum_type" in kind:
            members = self.members.get(kind["enum_type"])
            if str(value) in (members or []) or (members is None and isinstance(value, str)):
                return {"e": str(value)}
            if members is not None:
                raise InputError(f"data: {place} is {value!r}, which is not in {kind['enum_type']}")
        is_number = isinstance(value, int | float | Decimal | Fraction) and math.isfinite(value)
        if is_number and (base == "float" or (base == "int" and value == int(value))):
            return float(value) if base == "float" else int(value)
        if (base == "bool" and is_number and value in (0, 1)) or (base, type(value)) == (
            "string",
            str,
        ):
            return value if base == "string" else bool(value)
        raise InputError(f"data: {place} must be {_WANTED.get(base, f'a {base}')}, not {value!r}")


def _items(place: str, value: Any, wanted: str) -> list[Any]:
    if isinstance(value, str | bytes) or not isinstance(_unwrapped(value), Iterable):
        raise InputError(f"data: {place} must be {wanted}, not {value!r}")
    return list(value)


def _unwrapped(value: Any) -> Any:
    """Python's own number for one of numpy's."""
    return value.item() if getattr(value, "shape", None) == () else value


def _is_missing(value: object) -> bool:
    """An empty cell is NaN, or one of pandas's own constants."""
    is_nan = isinstance(value, float) and math.isnan(value)
    return value is None or is_nan or type(value).__name__ in ("NAType", "NaTType")
