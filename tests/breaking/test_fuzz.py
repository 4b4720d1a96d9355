"""Whatever a reader is given, it reads it or raises `InputError` with one line.

The examples are the same in every run. CREDITNET_FUZZ=100 draws 100 times as many, at random.
"""

import base64
import json
import os
import shutil
import tomllib
import zlib
from contextlib import contextmanager
from copy import deepcopy
from pathlib import Path

import numpy as np
import pytest
import tomli_w
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from creditnet.experiments import batch
from creditnet.model import InputError, Scenario, economies, economy_class
from creditnet.model.core.saving import load_bytes, same_state
from creditnet.support.table_reader import Upload, read_table
from creditnet.support.text_decoding import decode
from creditnet.viz.lessons import reader as lesson_reader
from creditnet.viz.server.limits import require_modest_sizes
from creditnet.viz.sharing.links import scenarios_in
from tests.breaking.support import closed_run, contents, opened_run, unzipped, zipped
from tests.formats.test_formats import FIRST
from tests.formats.write import SCENARIO, SMALL
from tests.own_data.test_reader import AMOUNT, ID, SAME

TIMES = int(os.environ.get("CREDITNET_FUZZ", 1))


def fuzzed(examples):
    return settings(
        max_examples=examples * TIMES,
        derandomize=TIMES == 1,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )


@contextmanager
def read_or_refused(name=""):
    try:
        yield
    except InputError as error:
        assert name in str(error) and "\n" not in str(error) and len(str(error)) < 2000


WORDS = st.sampled_from(
    [
        *SMALL,
        *("", "bank", "firm", "fail", "cut-equity", "permanent", "output", "7", "²", "a\nb"),
        *("name", "kind", "set", "shock", "period", "agents", "n_firms", "policy", "select"),
    ]
)
NUMBERS = st.sampled_from([0, 1, -1, 2, 0.5, 1e308, 2**63, 10**400, float("nan"), float("inf")])
PLAIN = WORDS | NUMBERS | st.booleans() | st.integers(-5, 3000) | st.text(max_size=5)


def values(leaves):
    def nested(inner):
        return st.lists(inner, max_size=2) | st.dictionaries(WORDS, inner, max_size=2)

    return leaves | st.recursive(leaves, nested, max_leaves=4)


IN_TOML, IN_JSON = values(PLAIN | st.dates() | st.times()), values(PLAIN | st.none())


@st.composite
def edited(draw, original, new_values):
    """Plain data with an entry or two replaced, removed or added, at any depth."""
    data = deepcopy(original)
    for _ in range(draw(st.integers(1, 2))):
        owner = data
        while owner:
            key = draw(st.sampled_from(list(owner) if type(owner) is dict else range(len(owner))))
            if type(owner[key]) in (dict, list) and owner[key] and draw(st.integers(0, 4)):
                owner = owner[key]
                continue
            action = draw(st.sampled_from(["replace", "replace", "remove", "add"]))
            if action == "remove":
                del owner[key]
            else:
                key = draw(WORDS) if action == "add" and type(owner) is dict else key
                owner[key] = draw(new_values)
            break
    return data


PIECES = st.binary(max_size=4) | st.sampled_from(
    [b"\xff" * 4, b"\0" * 4, b"\xff\xff\xff\x7f", b"9" * 12, *(bytes([c]) for c in b'",;\n\r.[=-')]
)


@st.composite
def mangled(draw, content):
    """Bytes overwritten, put in or cut out."""
    content, places = bytearray(content), draw(st.randoms(use_true_random=True))
    for _ in range(draw(st.integers(1, 4))):
        at, piece = places.randrange(len(content) + 1), draw(PIECES)
        content[at : at + draw(st.sampled_from([len(piece)] * 5 + [0, 9, 10**6]))] = piece
    return bytes(content)


def toml_files(originals):
    def variants(data):
        rewritten = edited(data, IN_TOML).map(lambda each: tomli_w.dumps(each).encode())
        return rewritten | mangled(tomli_w.dumps(data).encode())

    return st.one_of([variants(each) for each in originals])


SCENARIOS = toml_files(
    [
        SCENARIO.stored(),
        {**SCENARIO.stored(), "agents": {"firm": {}}},
        *(
            Scenario(name, 1, 2, dict(economies()[name].parameter_class.of(sizes))).stored()
            for name, sizes in SMALL.items()
        ),
    ]
)


@fuzzed(100)
@given(SCENARIOS)
def test_scenarios(content):
    with read_or_refused():
        scenario = Scenario.from_toml(decode(content))
        assert Scenario.from_toml(scenario.to_toml()).to_toml() == scenario.to_toml()
        require_modest_sizes(economy_class(scenario.economy), scenario.parameters)
        assert all(map(str, scenario.build().pending))


def linked(content):
    return b"run=1." + base64.urlsafe_b64encode(zlib.compress(content))


@fuzzed(60)
@given(SCENARIOS.map(linked) | mangled((FIRST / "link.txt").read_bytes()) | st.binary())
def test_links(link):
    with read_or_refused():
        assert 1 <= len(scenarios_in(link.decode("latin-1"))) <= 2


LESSONS = sorted(Path(lesson_reader.__file__).with_name("stock").glob("*.toml"))


@fuzzed(100)
@given(toml_files([tomllib.loads(path.read_text("utf-8")) for path in LESSONS]))
def test_lessons(content):
    with read_or_refused():
        assert lesson_reader.read_lesson(content).steps


def load(content):
    return load_bytes(content, "a.npz", lambda _: None)


RUNS = {name: (FIRST / f"{name}.npz").read_bytes() for name in SMALL}
RUN_PARTS = {name: opened_run(content) for name, content in RUNS.items()}


@fuzzed(30)
@given(mangled(RUNS["supply-chain"]))
def test_a_mangled_saved_run_is_refused_or_unharmed(content):
    with read_or_refused("a.npz"):
        assert same_state(load(content), load(RUNS["supply-chain"]))


ARRAY_EDITS = st.sampled_from(
    [
        *(lambda a: a[1:], lambda a: a[:0], lambda a: a[None], lambda a: a[::-1], np.zeros_like),
        *(lambda a: np.concatenate([a, a]), lambda a: a.view(np.uint8), lambda a: np.float32(1)),
        lambda a: a.astype(a.dtype.newbyteorder()),
    ]
)


@fuzzed(30)
@given(st.sampled_from(list(SMALL)), st.data())
def test_saved_runs_with_checksums_that_hold(economy, data):
    header, arrays = RUN_PARTS[economy]
    if data.draw(st.booleans()):
        header = data.draw(edited(header, IN_JSON))
    else:
        name = data.draw(st.sampled_from(list(arrays)))
        arrays = {**arrays, name: data.draw(ARRAY_EDITS)(arrays[name].copy())}
    with read_or_refused("a.npz"):
        model = load(closed_run(header, arrays))
        assert len(model.series()) == model.fork().period


@pytest.fixture
def whole(no_figures):
    batch("walk", 1, seed=1, out="whole")
    return contents("whole")


@fuzzed(20)
@given(st.data())
def test_a_result_folder_is_mended_or_left_alone(whole, data):
    shutil.rmtree("results", ignore_errors=True)
    shutil.copytree("whole", "results")
    name = data.draw(st.sampled_from(["experiment.json", "series/run-000000.parquet"]))
    damage = mangled(whole[name])
    if name.endswith(".json"):
        damage |= edited(json.loads(whole[name]), IN_JSON).map(lambda d: json.dumps(d).encode())
    Path("results", name).write_bytes(data.draw(damage))
    expected = contents("results")
    if name.endswith(".parquet"):  # a run is always mended
        expected = whole
    with read_or_refused("results"):
        batch("walk", 1, out="results")
        expected = {**whole, "experiment.json": Path("results/experiment.json").read_bytes()}
    assert contents("results") == expected


def test_no_byte_of_a_parquet_files_columns_ends_the_process():
    """pyarrow aborts when asked about a column whose description contradicts itself."""
    content = SAME["parquet"]
    start = len(content) - 8 - int.from_bytes(content[-8:-4], "little")
    refusals = 0
    for at in range(start, start + 70):
        try:
            read_table(Upload("a", content[:at] + b"\x7f" + content[at + 1 :]), "loans", [ID])
        except InputError:
            refusals += 1
    assert refusals > 20


def with_a_mangled_part(content):
    parts = unzipped(content)
    return st.one_of(
        [mangled(v).map(lambda new, n=n: zipped({**parts, n: new})) for n, v in parts.items()]
    )


TEXTS = [SAME[name] for name in ("clean", "German", "French", "accounts", "utf-16", "cp1252")]
TEXTS += ["id;amount\n2024-01-31;1\n31.01.24 4:00 PM;2\n45322;3\n1 Jan 2024;4"]
TABLES = {
    "text": st.one_of([mangled(t if isinstance(t, bytes) else t.encode()) for t in TEXTS]),
    "xlsx": mangled(SAME["xlsx"]) | with_a_mangled_part(SAME["xlsx"]),
    "xls": mangled(SAME["xls"]),
    "parquet": mangled(SAME["parquet"]) | mangled(SAME["parquet with an index"]),
    "stata": mangled(SAME["stata"]) | mangled(SAME["stata 118"]),
}


@pytest.mark.parametrize("kind", TABLES)
@fuzzed(40)
@given(data=st.data())
def test_tables(kind, data):
    with read_or_refused("a.table"):
        table = read_table(Upload("a.table", data.draw(TABLES[kind])), "loans", [ID, AMOUNT])
        for column in range(len(table.names)):
            table.holds_dates(column), table.holds_numbers(column)
            for read in (table.ids, table.numbers, table.dates):
                with read_or_refused("a.table"):
                    assert len(read(column)) == len(table)
        table.note_unread()
