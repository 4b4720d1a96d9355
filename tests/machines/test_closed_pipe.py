"""Windows reports a pipe that its reader has closed as an invalid argument."""

import errno
import io
import sys

import pytest

from creditnet.cli.exit_codes import FAILED, exit_code


def invalid_argument():
    raise OSError(errno.EINVAL, "Invalid argument")


def test_it_ends_the_command_quietly(monkeypatch, tmp_path):
    class ClosedPipe(io.StringIO):
        def flush(self):
            invalid_argument()

        def fileno(self):
            return file.fileno()

    with (tmp_path / "out").open("wb") as file, monkeypatch.context() as patched:
        patched.setattr(sys, "stdout", ClosedPipe())
        assert exit_code(lambda: print("a row", flush=True)) == FAILED


def test_the_same_error_from_elsewhere_is_not_hidden():
    with pytest.raises(OSError, match="Invalid argument"):
        exit_code(invalid_argument)
