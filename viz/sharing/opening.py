"""Opening a link or an uploaded file in a session, which a refusal leaves as it was."""

from ...model import Scenario, economy_class
from ...model.core.saving import load_bytes
from ...support.errors import InputError, shown
from ...support.text_decoding import decode
from ..server.limits import MAX_PERIOD, require_modest_sizes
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
        if len(content) > MAX_SCENARIO_BYTES:
            raise InputError(f"In the page, a scenario is at most {MAX_SCENARIO_BYTES:,} bytes.")
        scenario = Scenario.from_toml(decode(content))
        _admit(scenario)
        session.open(scenario)
    except InputError as error:
        raise InputError(f"Cannot open {shown(name)}: {error}") from None


def _admit(scenario: Scenario) -> None:
    economy = economy_class(scenario.economy)
    require_modest_sizes(economy, scenario.parameters)
    if (scenario.periods or 0) > MAX_PERIOD:
        raise InputError(f"The page stops at period {MAX_PERIOD:,}; creditnet run goes further.")
    if len(scenario.interventions) > MAX_INTERVENTIONS:
        raise InputError(f"The page takes at most {MAX_INTERVENTIONS:,} interventions.")
