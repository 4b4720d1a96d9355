"""The lending policies of section 3.2. Each says which banks are restricted this quarter."""

from typing import Any, Protocol

from ...support.registry import register
from ..core.sector import Sector
from .bank import PolicyBank
from .firm import PolicyFirm
from .parameters import PolicyParameters
from .policy_base import Policy


class PolicyEconomy(Protocol):
    """What a policy sees of the `PolicyModel`."""

    params: PolicyParameters
    firms: Sector[PolicyFirm]
    banks: Sector[PolicyBank]
    policy_draw: float

    def growth(self, name: str) -> float: ...


@register("none")
class NoPolicy(Policy):
    """No bank, ever."""

    def restricts(self, model: PolicyEconomy) -> Any:
        return False


@register("permanent")
class Permanent(Policy):
    """All banks, always."""

    def restricts(self, model: PolicyEconomy) -> Any:
        return True


@register("credit")
class CreditTrigger(Policy):
    """All banks, after a quarter in which credit grew by more than θ."""

    def restricts(self, model: PolicyEconomy) -> Any:
        return model.growth("credit") > model.params.policy_threshold


@register("degree")
class DegreeTrigger(Policy):
    """All banks, after a quarter in which the degree grew by more than θ."""

    def restricts(self, model: PolicyEconomy) -> Any:
        return model.growth("degree") > model.params.policy_threshold


@register("credit+degree")
class EitherTrigger(Policy):
    """All banks, after a quarter in which credit or the degree grew by more than θ."""

    def restricts(self, model: PolicyEconomy) -> Any:
        return max(model.growth("credit"), model.growth("degree")) > model.params.policy_threshold


@register("random")
class RandomTiming(Policy):
    """All banks, in quarters drawn with the chance `policy_chance`."""

    def restricts(self, model: PolicyEconomy) -> Any:
        return model.policy_draw < model.params.policy_chance


@register("size")
class LargeBanks(Policy):
    """Banks that held more than the share θ of all loans last quarter."""

    def restricts(self, model: PolicyEconomy) -> Any:
        books = model.banks.values("reported_book")
        return books > model.params.policy_threshold * books.sum()


@register("connectivity")
class ConnectedBanks(Policy):
    """Banks that gave a new loan to more than the share θ of all firms last quarter."""

    def restricts(self, model: PolicyEconomy) -> Any:
        return model.banks.values("n_links") / len(model.firms) > model.params.policy_threshold
