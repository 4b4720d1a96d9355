"""A run's whole state in one .npz file: arrays, and a JSON header. Nothing in it is code."""

import errno
import json
import math
import textwrap
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from io import BytesIO
from os import PathLike, fspath
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from ...agents import Agent, Sector
from ...agents.core.rules import is_stock
from ...agents.core.sector import EXIT
from ...support.archives import open_member, require_unpacks_within
from ...support.errors import InputError, cause, shown, warn_user, whole_number
from ...support.format_versions import FORMAT, require_format
from ...support.safe_writing import replacing
from ..ledger import Ledger
from .economy_names import economy_class
from .history_saving import Arrays, restore_history, stored_history
from .interventions import Intervention, from_outside, may_steer_itself, params_after
from .kept_columns import keep_again, kept_columns
from .scenario import MAX_BYTES, Scenario, keywords_of
from .simulation import Simulation
from .streams import seed_from

MAX_UNPACKED = 64_000_000
"""What a file smaller than this may unpack to, if someone has compressed it."""


def save(model: Simulation, path: str | PathLike[str]) -> None:
    """What `model.save` does."""
    write = run_writer(model)
    with replacing(path) as draft, draft.open("wb") as file:
        write(file)


def run_writer(model: Simulation) -> Callable[[IO[bytes]], None]:
    """What writes the run to an open file. A run that cannot be saved is refused now."""
    model._require_whole_period()
    arrays = _arrays_of(model)
    _warn_of_what_is_left_out(model)
    return lambda file: np.savez(file, **arrays)  # pyright: ignore[reportArgumentType]


def _warn_of_what_is_left_out(model: Simulation) -> None:
    if any(author != "constructor" for _, author in model._waiting_events()):
        warn_user(
            "A saved run cannot hold Mesa's scheduled events, but for those that __init__ "
            "schedules. Use model.plan for the others."
        )
    if model._outsiders:
        warn_user(
            "A saved run cannot hold plain Mesa agents or their state. Give them a sector of their "
            "own, with add_sector in populate, or keep their state on the model."
        )


def _own_among(interventions: list[Intervention]) -> list[dict[str, Any]]:
    """The model's own, which the scenario leaves out, each with its place in the list."""
    return [
        {"at": at, "early": each.early, "entry": each.stored()}
        for at, each in enumerate(interventions)
        if each.own
    ]


def _with_own(outside: Sequence[Intervention], own: list[dict[str, Any]]) -> list[Intervention]:
    every = list(outside)
    for each in own:
        entry = replace(
            Intervention.from_stored(each["entry"]), own=True, early=bool(each["early"])
        )
        every.insert(each["at"], entry)
    return every


def saved_bytes(model: Simulation) -> bytes:
    """The content of the file that `save` writes, for a download."""
    run_writer(model)(file := BytesIO())
    return file.getvalue()


def same_state(model: Simulation, other: Simulation) -> bool:
    """Whether all that a saved run holds is equal, so that the two would go on alike."""
    for kind, sector in model.sectors.items():
        for name in {*sector.table, *other.sectors[kind].table}:  # some exist only once read
            sector.values(name), other.sectors[kind].values(name)  # pyright: ignore[reportUnusedExpression]
    ours, theirs = _arrays_of(model), _arrays_of(other)
    return ours.keys() == theirs.keys() and all(
        values.tobytes() == theirs[name].tobytes() for name, values in ours.items()
    )


def _arrays_of(model: Simulation) -> Arrays:
    arrays = {f"series/{name}": each for name, each in model.datacollector.columns().items()}
    agents = {}
    for kind, sector in model.sectors.items():
        arrays |= {f"sector/{kind}/{name}": column for name, column in sector.table.items()}
        arrays[f"exits/{kind}"] = sector.exits
        if sector.has_members:
            agents[kind] = [_plain(agent, agent.own_attributes()) for agent in sector.members]
    for at, ledger in enumerate(model.ledgers):
        arrays |= {f"ledger/{at}/{name}": getattr(ledger, name) for name in Ledger.ARRAYS}
    history, history_arrays = stored_history(model.history_keeper)
    arrays |= history_arrays
    attributes = model.own_attributes()
    kept = list(kept_columns(attributes, model.sectors))
    for name, value in list(attributes.items()):
        if isinstance(value, np.ndarray) and not value.dtype.hasobject:
            arrays[f"attribute/{name}"] = attributes.pop(name)
    header = {
        "format": FORMAT,
        "scenario": Scenario.of(model).stored(),
        "arrays": sorted(arrays),
        "applied": len(from_outside(model.applied)),
        "own": [_own_among(each) for each in (model.applied, model.pending)],
        "events": [time for time, _ in model._waiting_events()],
        "kept_columns": kept,
        "last_id": model._last_id,
        "running": bool(model.running),
        "stop_reason": model.stop_reason,
        "streams": model.streams.states(),
        "rng": model.rng.bit_generator.state,
        "random": model.random.getstate(),
        "history": history,
        "attributes": _plain(model, attributes),
        "agents": {kind: states for kind, states in agents.items() if any(states)},
    }
    arrays["header"] = np.frombuffer(json.dumps(header).encode(), np.uint8)
    return arrays


def load(path: str | PathLike[str]) -> Any:
    """The model saved at `path`, ready to go on. Raises `InputError`, which names the file."""
    with _loading(fspath(path)), Path(path).open("rb") as file:
        return _restore(*_read(file, Path(path).stat().st_size))


def load_bytes(content: bytes, name: str, admit: Callable[[Scenario], object]) -> Any:
    """As `load`, for an upload. `admit` may refuse its scenario before anything is built."""
    with _loading(name):
        return _restore(*_read(BytesIO(content), len(content)), admit)


@contextmanager
def _loading(name: str) -> Iterator[None]:
    try:
        yield
        return
    except InputError as error:
        reason = str(error).removesuffix(".")
    except OSError as error:
        # A damaged offset makes zipfile seek to before the start of the file.
        reason = "it is damaged" if error.errno == errno.EINVAL else cause(error)
    except MemoryError:
        reason = "there is not enough memory for it"
    except Exception as error:  # zipfile, its decompressors and NumPy each have their own
        detail = textwrap.shorten(f"{type(error).__name__}: {error}", 120, placeholder="…")
        raise InputError(
            f"Cannot load {name}: it is damaged, or is not a saved run ({detail})."
        ) from error
    raise InputError(f"Cannot load {name}: {reason}{'' if reason[-1] == '?' else '.'}")


def _plain(owner: object, attributes: dict[str, Any]) -> dict[str, Any]:
    """Attributes that come back unchanged from JSON. Dropping any other would alter the run."""
    plain = {}
    for name, value in attributes.items():
        try:
            plain[name] = _as_json(value)
        except (TypeError, RecursionError):
            raise InputError(
                f"Cannot save {type(owner).__name__}.{name}: use numbers, text, lists and "
                "dictionaries with text keys, or on an agent a Column."
            ) from None
    return plain


def _as_json(value: Any) -> Any:
    """Types are matched exactly: a tuple or a Counter would come back as something else."""
    value = value.item() if isinstance(value, np.generic) else value
    if type(value) is list:
        return [_as_json(each) for each in value]
    if type(value) is dict and all(isinstance(key, str) for key in value):
        return {key: _as_json(each) for key, each in value.items()}
    if type(value) not in (int, float, str, bool, type(None)):
        raise TypeError
    return value


def _read(file: IO[bytes], size: int) -> tuple[dict[str, Any], Arrays]:
    """The header, and the other arrays. No small file can make this allocate gigabytes."""
    with zipfile.ZipFile(file) as archive:
        # A list in JSON takes twenty times its text's memory, so the header gets less room.
        if archive.getinfo("header.npy").file_size > max(size, MAX_BYTES):
            raise InputError("it unpacks to far more than its own size")
        header = json.loads(_read_array(archive, "header.npy").tobytes())
        require_format(header["format"], FORMAT)  # before all else, which a newer one may change
        require_unpacks_within(archive, max(size, MAX_UNPACKED))
        names = (name for name in archive.namelist() if name != "header.npy")
        return header, {name.removesuffix(".npy"): _read_array(archive, name) for name in names}


def _read_array(archive: zipfile.ZipFile, name: str) -> NDArray[Any]:
    with open_member(archive, name) as stream:
        np.lib.format.read_magic(stream)
        shape, _, dtype = np.lib.format.read_array_header_1_0(stream)
        if math.prod(shape) * dtype.itemsize != archive.getinfo(name).file_size - stream.tell():
            raise InputError(f"its array {shown(name)} is not of the size it states")
        stream.seek(0)
        return np.lib.format.read_array(stream, allow_pickle=False)


def _restore(
    header: dict[str, Any], arrays: Arrays, admit: Callable[[Scenario], object] = lambda _: None
) -> Simulation:
    scenario = Scenario.from_stored(header["scenario"])
    admit(scenario)
    model = _blank_model(scenario, arrays)
    with model._own_turn():
        _restore_state(model, scenario, header, arrays)
    if header["format"] == 1 and scenario.interventions and may_steer_itself(type(model)):
        warn_user(
            f"This older saved run does not say which of its interventions {type(model).__name__} "
            "made itself. It goes on rightly, but its scenario may repeat those twice."
        )
    model._hand_edits.period = scenario.edited_by_hand
    if [time for time, _ in model._waiting_events()] != header.get("events", []):
        warn_user("The events that Mesa has scheduled are not those that the saved run had.")
    return model


def _restore_state(
    model: Simulation, scenario: Scenario, header: dict[str, Any], arrays: Arrays
) -> None:
    model.period = scenario.periods or 0
    model._set_clock(model.period)
    applied = whole_number("applied", header["applied"], 0, len(scenario.interventions))
    own_applied, own_pending = header.get("own", ([], []))
    model.applied, model.pending = _with_own(scenario.interventions[:applied], own_applied), []
    model.params = params_after(model.initial_params, model.applied)
    model._plan(*_with_own(scenario.interventions[applied:], own_pending))
    _restore_series(model, _under("series/", arrays))
    for kind, sector in model.sectors.items():
        _restore_sector(sector, arrays, header["agents"].get(kind))
    for at, ledger in enumerate(model.ledgers):
        for name in Ledger.ARRAYS:
            ledger.restore(name, arrays[f"ledger/{at}/{name}"])
    for name in sorted(set(header["arrays"]) - arrays.keys()):  # some columns exist only once used
        raise InputError(f"its array {shown(name)} is missing")
    if history := header.get("history"):  # format 1 had none
        restore_history(model.history_keeper, history, arrays)
    attributes = header["attributes"] | _under("attribute/", arrays)
    _require_stock_attributes(model, attributes)
    _restore_attributes(model, attributes)
    for kept in header.get("kept_columns", []):
        keep_again(vars(model), model.sectors, kept)
    model._last_id = whole_number("last_id", header["last_id"], 0, 2**62)
    model.stop_reason = header["stop_reason"] and str(header["stop_reason"])
    model.running = bool(header["running"]) and not model.stop_reason
    model.streams.seed = model.seed
    for each in model.applied:
        if each.seed is not None:
            model.streams.seed = seed_from(model.seed, each.seed, each.period)
    model.streams.restore(header["streams"])
    model.rng.bit_generator.state = header["rng"]
    version, state, spare = header["random"]
    model.random.setstate((version, tuple(state), spare))


def _blank_model(scenario: Scenario, arrays: Arrays) -> Simulation:
    """The model at period 0. It stops at a sector of another size than the file's arrays have."""
    cls = economy_class(scenario.economy)
    model: Any = object.__new__(cls)

    def add_sector(stock: type[Agent], size: int) -> Sector[Agent]:
        serials = arrays.get(f"sector/{stock.kind}/serial")
        if serials is None:
            raise InputError("its column 'serial' is missing")
        if serials.shape != (size,) or serials.dtype != np.int64:
            raise InputError(f"its number of agents of the kind {stock.kind!r} does not fit")
        return cls.add_sector(model, stock, size)

    vars(model)["add_sector"] = add_sector
    cls.__init__(model, **keywords_of(scenario))
    del vars(model)["add_sector"]
    return model


def _restore_series(model: Simulation, columns: Arrays) -> None:
    for name, dtype in model.datacollector.dtypes.items():
        values = columns.get(name)
        dtypes = (dtype, float) if name in model.datacollector.optional else (dtype,)
        if values is None or values.shape != (model.period,) or values.dtype not in dtypes:
            raise InputError(f"its series {name!r} is missing or does not fit the run")
    history = {name: columns[name].tolist() for name in model.datacollector.dtypes}
    model.datacollector.adopt(history, model.period)


def _restore_sector(sector: Sector[Agent], arrays: Arrays, states: list[Any] | None) -> None:
    columns = _under(f"sector/{sector.kind}/", arrays)
    for name in sector.table.keys() - columns.keys():
        if sector.table[name].dtype != np.int64:  # format 1 left these out until they were used
            raise InputError(f"its column {name!r} is missing")
    for name, values in columns.items():
        sector.table.restore(name, values)
    exits = sector.exits = arrays[f"exits/{sector.kind}"].astype(EXIT, casting="no")
    if exits.ndim != 1 or ((exits["row"] < 0) | (exits["row"] >= len(sector))).any():
        raise InputError(f"its list of failures names a {sector.kind} that does not exist")
    if states or sector.has_members:
        for agent, state in zip(sector.members, states or [{}] * len(sector), strict=True):
            _restore_attributes(agent, state)
            for name in state:
                sector.table.note_own_name(type(agent), name)


def _require_stock_attributes(model: Simulation, attributes: dict[str, Any]) -> None:
    """A stock economy's attributes keep their kinds, and its compiled code relies on that."""
    for name, first in model.own_attributes().items() if is_stock(type(model)) else ():
        if name not in attributes or not (name[0] == "_" or _is_like(attributes[name], first)):
            raise InputError(f"its attribute {name!r} is missing or does not fit the economy")


def _is_like(value: Any, first: Any) -> bool:
    if isinstance(first, np.ndarray):
        layout = first.shape, first.dtype
        return isinstance(value, np.ndarray) and (value.shape, value.dtype) == layout
    kind = int | float if isinstance(first, int | float) else type(first)
    return first is None or isinstance(value, kind)


def _restore_attributes(owner: Any, attributes: dict[str, Any]) -> None:
    for name in owner.own_attributes():
        delattr(owner, name)
    # An older subclass may have an attribute whose name a method has since been given.
    stock = is_stock(type(owner))
    for name, value in attributes.items():
        if name in vars(owner) or (stock and callable(getattr(type(owner), name, None))):
            raise InputError(f"it would overwrite {type(owner).__name__}.{name}")
        vars(owner)[name] = value


def _under(prefix: str, arrays: Arrays) -> Arrays:
    return {
        name.removeprefix(prefix): each for name, each in arrays.items() if name.startswith(prefix)
    }
