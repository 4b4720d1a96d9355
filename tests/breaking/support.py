"""What the tests that break things share."""

import json
import zipfile
from io import BytesIO
from pathlib import Path

import numpy as np


def contents(folder="."):
    """Every file's bytes, by its path within the folder."""
    files = (path for path in Path(folder).rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def written(write, *arguments, **options):
    write(*arguments, file := BytesIO(), **options)
    return file.getvalue()


def flipped(content, at):
    return content[:at] + bytes([content[at] ^ 1 << at % 8]) + content[at + 1 :]


def zipped(members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(file := BytesIO(), "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def unzipped(content):
    with zipfile.ZipFile(BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def opened_run(content):
    """A saved run's header and arrays."""
    with np.load(BytesIO(content)) as file:
        arrays = dict(file)
    return json.loads(arrays.pop("header").tobytes()), arrays


def closed_run(header, arrays):
    """The inverse of `opened_run`, with checksums that hold whatever was changed."""
    return written(np.savez, **arrays, header=np.frombuffer(json.dumps(header).encode(), np.uint8))
