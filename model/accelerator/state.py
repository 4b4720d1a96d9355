"""What the accelerator economy is made of, as its series, identities and layouts see it."""

from .market import PartnerMarket
from .sectors import AcceleratorSectors


class AcceleratorState(AcceleratorSectors):
    """The sectors, and the three markets between them."""

    trade_credit: PartnerMarket
    downstream_loans: PartnerMarket
    upstream_loans: PartnerMarket

    @property
    def markets(self) -> tuple[PartnerMarket, ...]:
        return self.trade_credit, self.downstream_loans, self.upstream_loans
