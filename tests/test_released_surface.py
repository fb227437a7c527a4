"""A program written against a release keeps working. Things may be added, and nothing taken away."""

import gzip
import json

import pytest

from gcpredict import predict_many
from gcpredict.cli import COMMANDS
from gcpredict.models.general.shipped import ShippedModel
from gcpredict.molecules.derivatives.building import REAGENTS
from tests import surface
from tests.conftest import RELEASES

SURFACES = {folder.name: json.loads((folder / "surface.json").read_text()) for folder in sorted(RELEASES.iterdir())}
# The reagents come from a table, so the workflow checks them rather than the parser.
CHECKED_LATER = {"--derivatize": REAGENTS}


def each_released(section):
    cases = [(release, name, old) for release, pinned in SURFACES.items() for name, old in pinned[section].items()]
    return [pytest.param(name, old, id=f"{release} {name}") for release, name, old in cases]


@pytest.fixture(scope="module")
def objects():
    return surface.public_objects()


@pytest.mark.parametrize(("command", "released"), each_released("flags"))
def test_commands_and_flags(command, released):
    assert command in COMMANDS
    flags = surface.flags_of(command)
    for name, old in released.items():
        new = flags[name]
        assert new["nargs"] == old["nargs"], name
        assert new["repeats"] or not old["repeats"], name
        assert set(old["choices"] or ()) <= set(new["choices"] or CHECKED_LATER.get(name, ())), name
        assert old["choices"] or not new["choices"], name
    now_required = {name for name, new in flags.items() if new["required"]}
    assert now_required <= {name for name, old in released.items() if old["required"]}


@pytest.mark.parametrize(("call", "released"), each_released("outputs"))
def test_output_fields_keep_their_names_and_places(call, released):
    current = surface.output_fields(call)
    # A field that is added to a nested object comes before its parent's later fields.
    kept = [field for field in current if field in released or "." not in field]
    assert kept[: len(released)] == released


def assert_still_callable(released, current):
    positional = [each for each in released if each["kind"] != "KEYWORD_ONLY"]
    assert [(each["name"], each["kind"]) for each in current[: len(positional)]] == [
        (each["name"], each["kind"]) for each in positional
    ]
    assert {each["name"] for each in released} <= {each["name"] for each in current}
    was_required = {each["name"] for each in released if not each["optional"]}
    assert {each["name"] for each in current if not each["optional"]} <= was_required


@pytest.mark.parametrize(("name", "released"), each_released("python"))
def test_public_names_and_their_arguments(objects, name, released):
    current = surface.describe(name, objects[name])
    assert_still_callable(released.get("arguments", []), current.get("arguments", []))
    assert set(released.get("members", ())) <= set(current.get("members", ()))
    # A tuple that grew could no longer be unpacked.
    assert released.get("tuple") == current.get("tuple")
    for method, arguments in released.get("methods", {}).items():
        assert_still_callable(arguments, current["methods"][method])


@pytest.mark.parametrize("release", SURFACES)
def test_a_model_file_still_gives_its_answers(write, release):
    """If this fails after a change to the rules or the format, write a migration; do not refresh the file."""
    expected = json.loads((RELEASES / release / "answers.json").read_text())
    [stored] = (RELEASES / release).glob("model.json*")
    content = gzip.decompress(stored.read_bytes()) if stored.suffix == ".gz" else stored.read_bytes()
    made = predict_many(expected, model=write("model.json", content))
    assert {each.input: [each.ri, each.low, each.high] for each in made} == expected


@pytest.mark.parametrize("release", SURFACES)
def test_every_token_is_still_known(release):
    """Expressions that a release printed must keep summing. Its file has the tokens that it added."""
    released = gzip.decompress((RELEASES / release / "tokens.txt.gz").read_bytes())
    assert set(released.decode().split()) <= set(ShippedModel().vocabulary.values())
