"""Opening a link or uploaded files in a session, which a refusal leaves as it was."""

from ...model import Scenario
from ...model.core.network_reader import read_network
from ...model.core.saving import load_bytes
from ...support.errors import InputError, shown
from ...support.table_reader import Upload
from ...support.text_decoding import decode
from ..server.limits import MAX_PERIOD, MAX_TABLE_BYTES, require_modest_scenario
from ..state.session import Session
from .links import scenarios_in

MAX_SCENARIO_BYTES = 500_000
MAX_INTERVENTIONS = 5_000


def open_link(session: Session, link: object) -> None:
    """Show the run in a link, or else the session's own. An empty link is no link."""
    started = bool(session.branches)
    try:
        if link:
            scenarios = scenarios_in(str(link))
            for each in scenarios:
                _admit(each)
            session.open(*scenarios)
    except InputError as error:
        instead = "" if started else ", so this is the default economy"
        raise InputError(f"The link was not opened{instead}. {error}") from None
    finally:
        session.start()


def open_file(session: Session, name: str, content: bytes) -> None:
    """Show a saved run or a scenario, whichever the content is."""
    if content.startswith(b"PK") or name.lower().endswith(".npz"):
        session.resume(load_bytes(content, shown(name), _admit))
        return
    try:
        most = MAX_SCENARIO_BYTES + 3 * MAX_TABLE_BYTES * (b"[network]" in content)
        if len(content) > most:
            raise InputError(f"In the page, a scenario is at most {most:,} bytes.")
        scenario = Scenario.from_toml(decode(content))
        _admit(scenario)
        session.open(scenario)
    except InputError as error:
        raise InputError(f"Cannot open {shown(name)}: {error}") from None


def open_network(
    session: Session, loans: Upload, firms: Upload, banks: Upload, decimal: str | None = None
) -> list[str]:
    """Start the session's economy from three tables. Returns the reader's notices."""
    for table in (loans, firms, banks):
        if len(table.content) > MAX_TABLE_BYTES:
            raise InputError(
                f"{shown(table.name)} is larger than the page's limit of "
                f"{MAX_TABLE_BYTES // 10**6} MB for a network's table; creditnet run takes more."
            )
    notices: list[str] = []
    session.start_from(read_network(loans, firms, banks, decimal=decimal, note=notices.append))
    return notices


def _admit(scenario: Scenario) -> None:
    require_modest_scenario(scenario)
    if (scenario.periods or 0) > MAX_PERIOD:
        raise InputError(f"The page stops at period {MAX_PERIOD:,}; creditnet run goes further.")
    if len(scenario.interventions) > MAX_INTERVENTIONS:
        raise InputError(f"The page takes at most {MAX_INTERVENTIONS:,} interventions.")
