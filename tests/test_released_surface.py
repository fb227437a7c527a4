"""A program written against the release keeps working. Things may be added, and nothing taken away."""

import json
from pathlib import Path

import pytest

from gcpredict.cli import COMMANDS
from gcpredict.molecules.derivatives import REAGENTS
from tests import surface

RELEASED = json.loads((Path(__file__).parent / "data" / "released-surface.json").read_text())
# The reagents come from a table, so the workflow checks them rather than the parser.
CHECKED_LATER = {"--derivatize": REAGENTS}


@pytest.fixture(scope="module")
def objects():
    return surface.public_objects()


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_commands_and_flags(command):
    assert command in COMMANDS
    released, flags = RELEASED["flags"][command], surface.flags_of(command)
    for name, old in released.items():
        new = flags[name]
        assert (new["nargs"], new["repeats"]) == (old["nargs"], old["repeats"]), name
        assert set(old["choices"] or ()) <= set(new["choices"] or CHECKED_LATER.get(name, ())), name
        assert old["choices"] or not new["choices"], name
    now_required = {name for name, new in flags.items() if new["required"]}
    assert now_required <= {name for name, old in released.items() if old["required"]}


@pytest.mark.parametrize("call", RELEASED["outputs"])
def test_output_fields_keep_their_names_and_places(call):
    released = RELEASED["outputs"][call]
    assert surface.output_fields(call)[: len(released)] == released


def assert_still_callable(released, current):
    positional = [each for each in released if each["kind"] != "KEYWORD_ONLY"]
    assert [(each["name"], each["kind"]) for each in current[: len(positional)]] == [
        (each["name"], each["kind"]) for each in positional
    ]
    assert {each["name"] for each in released} <= {each["name"] for each in current}
    was_required = {each["name"] for each in released if not each["optional"]}
    assert {each["name"] for each in current if not each["optional"]} <= was_required


@pytest.mark.parametrize("name", RELEASED["python"])
def test_public_names_and_their_arguments(objects, name):
    released, current = RELEASED["python"][name], surface.describe(name, objects[name])
    assert_still_callable(released.get("arguments", []), current.get("arguments", []))
    assert set(released.get("members", ())) <= set(current.get("members", ()))
    # A tuple that grew could no longer be unpacked.
    assert released.get("tuple") == current.get("tuple")
    for method, arguments in released.get("methods", {}).items():
        assert_still_callable(arguments, current["methods"][method])
