"""`model.payout = 0.9` looks as if it sets a parameter. So it does that, or says why not."""

from typing import Any

import numpy as np

from ...agents.core.rules import is_stock
from ...support.errors import InputError, warn_user


class ParameterAttribute:
    """Stands on an economy's class under a parameter's name.

    A subclass's own code may use the name for an attribute of its own, which is left alone.
    """

    def __init__(self, name: str) -> None:
        self.name = name

    def __get__(self, model: Any, owner: type | None = None) -> Any:
        if model is None:
            return self
        if self.name in vars(model):
            return vars(model)[self.name]
        return getattr(model.params, self.name)

    def __set__(self, model: Any, value: Any) -> None:
        name, own = self.name, vars(model)
        if "_core_attributes" not in own:  # the parameters are yet to come
            own[name] = value
            return
        current = getattr(model.params, name)
        if not model._is_own_code() and _is_same(own.get(name, current), current):
            try:
                model.set(**{name: value})
            except InputError as error:
                warn_user(f"model.{name} = … does not change the parameter: {error}")
            else:
                if name not in own:
                    return
        elif _is_stock_parameter(model, name):  # with their own, users know which is which
            live = model.parameter_class.declared()[name].live
            remedy = "self.set({}=…)" if live else "the keyword {}"
            warn_unless_in_force(type(model), name, value, current, remedy)
        own[name] = value

    def __delete__(self, model: Any) -> None:
        del vars(model)[self.name]


def add_parameter_attributes(cls: Any) -> None:
    """For each parameter whose name the class does not use."""
    for name, declared in cls.parameter_class.declared().items():
        if name in vars(cls):
            remedy = "a parameter_class in which {} has that default"
            warn_unless_in_force(cls, name, vars(cls)[name], declared.default, remedy)
        elif not hasattr(cls, name):
            setattr(cls, name, ParameterAttribute(name))


def warn_unless_in_force(cls: type, name: str, value: Any, in_force: Any, remedy: str) -> None:
    """A value such as a list is plainly not meant for the parameter."""
    if isinstance(value, int | float | str | np.number) and value != in_force:
        warn_user(
            f"{cls.__name__}.{name} is only an attribute, and the economy goes by the parameter "
            f"{name}, which is {in_force!r}. To change that, use {remedy.format(name)}; otherwise "
            "give your attribute another name."
        )


def _is_stock_parameter(model: Any, name: str) -> bool:
    return name in next(filter(is_stock, type(model.params).__mro__)).declared()


def _is_same(value: Any, in_force: Any) -> bool:
    return value is in_force or (isinstance(value, int | float | str) and value == in_force)
