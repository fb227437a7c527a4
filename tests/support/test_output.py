"""Windows' ways with files and pipes, imitated."""

import errno
import os
import sys

import pytest

from gcpredict.errors import DataError
from gcpredict.support import output


@pytest.fixture(autouse=True)
def as_on_windows(monkeypatch):
    monkeypatch.setattr(output, "_IS_WINDOWS", True)


def test_a_file_that_another_program_holds_is_refused_before_the_work(write, monkeypatch):
    def held(*_):
        raise PermissionError(errno.EACCES, "Permission denied")

    old = write("out.xlsx", "old")
    with monkeypatch.context() as patch, pytest.raises(DataError, match="open in another program, close it"):
        patch.setattr(os, "open", held)
        with output.atomic_output(old):
            pytest.fail("the work began")
    assert os.listdir(old.parent) == ["out.xlsx"]


def test_a_named_draft_replaces_the_file_or_is_removed(write, monkeypatch):
    monkeypatch.setattr(output, "_nameless_file", lambda folder: None)
    old = write("out.csv", "old")
    with pytest.raises(KeyboardInterrupt), output.atomic_output(old) as stream:
        stream.write(b"half")
        raise KeyboardInterrupt
    assert (old.read_text(), os.listdir(old.parent)) == ("old", ["out.csv"])
    with output.atomic_output(old) as stream:
        stream.write(b"new")
    assert (old.read_text(), os.listdir(old.parent)) == ("new", ["out.csv"])


def test_an_invalid_argument_is_a_closed_pipe_only_where_the_output_is_a_pipe(tmp_path, monkeypatch):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "w") as pipe, (tmp_path / "out.csv").open("w") as file:
        monkeypatch.setattr(sys, "stdout", pipe)
        assert output.is_closed_pipe(OSError(errno.EINVAL, "Invalid argument"))
        assert not output.is_closed_pipe(OSError(errno.EINVAL, "Invalid argument", "a?.csv"))
        monkeypatch.setattr(sys, "stdout", file)
        assert not output.is_closed_pipe(OSError(errno.EINVAL, "Invalid argument"))
