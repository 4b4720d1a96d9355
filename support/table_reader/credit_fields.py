"""The names under which users' tables give banks, firms and loans."""

from .header import Field

BANK_ID = Field("id", ("bank", "bank id", "code", "bank code", "lei"))
BANK_NAME = Field("name", ("bank name", "institution", "country"))
FIRM_ID = Field("id", ("firm", "firm id", "company", "company id", "code", "firm code", "lei"))
FIRM_NAME = Field("name", ("firm name", "company name"))
KIND = Field("kind", ("type",))
EQUITY = Field(
    "equity", ("capital", "net worth", "own funds", "total equity", "buffer", "tier 1", "cet1")
)

LENDER = Field("lender", ("creditor", "lender id", "creditor id", "lending bank", "from", "source"))
BORROWER = Field(
    "borrower",
    ("debtor", "borrower id", "debtor id", "borrowing bank", "counterparty", "to", "target"),
)
LENDING_BANK = Field("bank", ("bank id", "bank code", LENDER.name, *LENDER.synonyms))
BORROWING_FIRM = Field(
    "firm", ("firm id", "company", BORROWER.name, "company id", "firm code", *BORROWER.synonyms)
)
AMOUNT = Field(
    "amount", ("exposure", "value", "loan", "claim", "exposures", "loans", "claims", "weight")
)
DATE = Field(
    "date", ("period", "year", "quarter", "month", "time", "as of", "reporting date", "ref date")
)
