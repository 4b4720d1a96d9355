"""How an economy declares its parameters, once, for validation, sliders, help and docs."""

import unicodedata
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any, ClassVar, Literal, Self, get_args, get_origin

import numpy as np
from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    TypeAdapter,
    ValidationError,
    ValidationInfo,
    field_validator,
    model_validator,
)

from ...support.errors import InputError, nearest, shown, unknown
from ...support.registry import registered
from .object_parameters import checked_choice, stored_choice


@dataclass(frozen=True)
class Slider:
    """The range worth exploring by hand. Any valid value can still be typed."""

    low: float
    high: float
    step: float = 0.0
    log: bool = False


@dataclass(frozen=True)
class Parameter:
    """All that is known about one parameter."""

    name: str
    label: str
    symbol: str
    meaning: str
    group: str
    default: Any
    kind: Any
    fixed_choices: tuple[str, ...]
    bounds: Mapping[str, float]
    slider: Slider | None
    live: bool
    family: type | None = None

    @property
    def choices(self) -> tuple[str, ...]:
        """The names it can take, those that a user has registered included."""
        return tuple(registered(self.family)) if self.family else self.fixed_choices

    @property
    def allowed(self) -> str:
        """The valid values, in words."""
        if self.choices:
            return f"one of {', '.join(self.choices)}"
        if self.kind is bool:
            return "true or false"
        noun = "a whole number" if self.kind is int else "a number"
        digits = ",d" if self.kind is int else ".6g"
        limits = {key: format(value, digits) for key, value in self.bounds.items()}
        if limits.keys() == {"ge", "le"}:
            return f"{noun} from {limits['ge']} to {limits['le']}"
        words = {"ge": "of at least", "gt": "above", "le": "at most", "lt": "below"}
        return f"{noun} {' and '.join(f'{words[key]} {limits[key]}' for key in limits)}".strip()


def parameter(
    default: Any,
    label: str,
    symbol: str,
    meaning: str,
    *,
    group: str = "Other",
    slider: Slider | None = None,
    live: bool = True,
    family: type | None = None,
    **bounds: float,
) -> Any:
    """Declare a field of `Parameters`.

    `bounds` are pydantic's `ge`, `gt`, `le` and `lt`. A `live` parameter can change mid-run.
    With `family`, the value is an object of that class, or the name of a registered subclass.
    """
    field = Field(default, title=label, description=meaning, **bounds)  # pyright: ignore
    field.metadata.append(_Declared(symbol, group, slider, live, tuple(bounds.items()), family))
    return field


@dataclass(frozen=True)
class _Declared:
    symbol: str
    group: str
    slider: Slider | None
    live: bool
    bounds: tuple[tuple[str, float], ...]
    family: type | None = None


class Parameters(BaseModel):
    """The frozen parameters of one economy."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    presets: ClassVar[Mapping[str, Mapping[Any, Mapping[str, Any]]]] = {}
    """For a parameter that sets others: what each of its values sets them to.

    Giving such a parameter sets those others, but for any that are given with it. So the latest
    word holds, and every parameter always shows the value in force.
    """

    if not TYPE_CHECKING:  # or a type checker would take any name for a parameter

        def __setattr__(self, name: str, value: Any) -> None:
            try:
                super().__setattr__(name, value)
            except ValidationError as error:
                error.add_note(f"To change a parameter, call model.set({name}=…).")
                raise

    @classmethod
    def declared(cls) -> Mapping[str, Parameter]:
        """Every parameter by name, in the order of declaration."""
        return _declared(cls)

    @classmethod
    def of(cls, values: Mapping[str, Any]) -> Self:
        """Validate `values`, which may be text, and fill in defaults. Raises `InputError`."""
        cls.require_known(*values)
        try:
            return cls.model_validate(dict(values))
        except ValidationError as error:
            first = error.errors()[0]
            if not first["loc"] or isinstance(first.get("ctx", {}).get("error"), InputError):
                raise InputError(first["msg"].removeprefix("Value error, ")) from None
            spec = cls.declared()[str(first["loc"][0])]
            value = values[spec.name]
            hint = f"; did you mean {nearest(value, spec.choices)!r}?" if spec.choices else "."
            message = f"{spec.name} must be {spec.allowed}, not {shown(value)}{hint}"
            raise InputError(message) from None

    @classmethod
    def require_known(cls, *names: str) -> None:
        """Raise `InputError` for a name that is not a parameter."""
        declared = cls.declared()
        for name in names:
            if name not in declared:
                aliases = {
                    spelling: spec.name
                    for spec in declared.values()
                    for spelling in _spellings(spec.symbol)
                }
                raise unknown("parameter", name, declared, aliases)

    def changed(self, changes: Mapping[str, Any]) -> Self:
        """A validated copy with some values replaced."""
        return self.of(self.overlaid(dict(self), changes))

    @classmethod
    def overlaid(cls, values: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
        """`changes` laid over `values`, of which those that a preset in `changes` sets give way."""
        preset = cls._preset_by(changes)
        return {**{n: v for n, v in values.items() if n not in preset}, **changes}

    def changes_from(self, before: "Parameters") -> dict[str, Any]:
        """The fewest changes that turn `before` into these."""
        differing = {name: value for name, value in self if value != getattr(before, name)}
        expected = {**dict(before), **self._preset_by(differing)}
        return {name: value for name, value in self if value != expected[name]}

    @classmethod
    def _preset_by(cls, values: Mapping[str, Any]) -> dict[str, Any]:
        preset: dict[str, Any] = {}
        for name, choices in cls.presets.items():
            if name in values:
                value = (
                    values[name].item() if isinstance(values[name], np.generic) else values[name]
                )
                with suppress(ValidationError):  # the field's own check words the refusal
                    preset |= choices.get(_adapter(cls, name).validate_python(value), {})
        return preset

    @model_validator(mode="before")
    @classmethod
    def _with_presets(cls, values: Any) -> Any:
        return {**cls._preset_by(values), **values} if cls.presets else values

    def changed_mid_run(self, changes: Mapping[str, Any]) -> Self:
        """As `changed`, refusing a new value for a parameter that is fixed once a run starts."""
        new = self.changed(changes)
        for name in changes:
            if not self.declared()[name].live and getattr(new, name) != getattr(self, name):
                raise InputError(f"{name} cannot change during a run; start a new one with it.")
        return new

    @field_validator("*", mode="before")
    @classmethod
    def _plain_value(cls, value: Any, info: ValidationInfo) -> Any:
        value = value.item() if isinstance(value, np.generic) else value
        spec = cls.declared()[str(info.field_name)]
        if spec.family:
            return checked_choice(spec.name, spec.family, value)
        if isinstance(value, bool) and spec.kind is not bool:
            raise ValueError("true or false is no number")
        return value


def stored_values(values: Mapping[str, Any]) -> dict[str, Any]:
    """Parameter values as files hold them: a user's own object goes by its registered name."""
    plain = {n: v.item() if isinstance(v, np.generic) else v for n, v in values.items()}
    return {n: v if isinstance(v, int | float) else stored_choice(v) for n, v in plain.items()}


@cache
def _adapter(cls: type[Parameters], name: str) -> TypeAdapter[Any]:
    return TypeAdapter(cls.model_fields[name].annotation or Any)


@cache
def _declared(cls: type[Parameters]) -> dict[str, Parameter]:
    found = {}
    for name, field in cls.model_fields.items():
        plain = _Declared("", "Other", None, True, ())
        extra = next((item for item in field.metadata if isinstance(item, _Declared)), plain)
        choices = get_args(field.annotation) if get_origin(field.annotation) is Literal else ()
        found[name] = Parameter(
            name=name,
            label=field.title or name.replace("_", " ").capitalize(),
            symbol=extra.symbol,
            meaning=field.description or "",
            group=extra.group,
            default=field.default,
            kind=str if choices or extra.family else field.annotation or float,
            fixed_choices=choices,
            bounds=dict(extra.bounds),
            slider=extra.slider,
            live=extra.live,
            family=extra.family,
        )
    return found


def _spellings(symbol: str) -> list[str]:
    """ψ may be typed as ψ or as psi."""
    if len(symbol) == 1 and "GREEK" in (title := unicodedata.name(symbol)):
        return [symbol, title.split()[-1].lower().replace("lamda", "lambda")]
    return [symbol] if symbol else []
