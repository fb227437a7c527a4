"""What programs can rely on: commands, flags, output fields, public names and their arguments.

`python tests/surface.py > tests/data/releases/COMMIT/surface.json` records it, at a release and at no other time.
"""

import argparse
import contextlib
import csv
import dataclasses
import inspect
import io
import json
import tempfile
from importlib import import_module
from pathlib import Path

import gcpredict
from gcpredict.cli import COMMANDS, main

FILES = {
    "ladder.csv": "carbon number,rt\n5,1.5\n6,2\n7,3\n8,5\n9,9\n10,17\n",
    "peaks.csv": "name,rt,width\ntoluene,4.2,0.05\np-xylene,7.0,0.08\n",
    "hits.csv": "peak,ri,name,smiles\n1,870,hexanol,CCCCCCO\n1,870,toluene,Cc1ccccc1\n",
    "standards.csv": "smiles,ri\n" + "".join(f"{'C' * n}O,{100 * n + 270}\n" for n in range(4, 16)),
    "run.csv": "rt,smiles\n" + "".join(f"{2 * n},{'C' * n}O\n" for n in range(4, 16)),
    "runs.csv": "run,compound,adjusted time,flow\n1,hexane,1,30\n1,benzene,1.5,30\n2,benzene,3,15\n2,heptane,4,15\n",
}
CALLS = (
    "CC(C)CC --format json",
    "CC(C)CC --format csv",
    "batch hits.csv",
    "batch hits.csv --phase wax --phase DB-5 --derivatize tms",
    "phases --format json",
    "validate standards.csv --format json",
    "validate standards.csv --format csv",
    "fit standards.csv --phase DB-5 -o model.json --format json",
    "derive Z6+B --phase OV-1701 --ri 1133.3 --format json",
    "index peaks.csv --ladder ladder.csv",
    "index hits.csv --ladder ladder.csv --inverse",
    "rank hits.csv --format csv",
    "rank hits.csv -o -",
    "rank --ri 870 CCCCCCO --format json",
    "simulate hits.csv --ladder ladder.csv --plates 100000 --format csv",
    "deadtime --marker 1.2 --format csv",
    "peaks peaks.csv --dead-time 1 --format csv",
    "compile runs.csv --format csv",
    "nerol --versus geraniol --phase DB-5 --format json",
    "nerol --versus geraniol --phase DB-5 --format csv",
    "rank hits.csv --best --format csv",
    "rank peaks.csv --ladder ladder.csv -o -",
    "rank run.csv --self-calibrate -o -",
    "simulate hits.csv --oven 40:3,8:200:5 --format csv",
    "simulate hits.csv --oven 40:3,8:200:5 --format json",
    "simulate hits.csv --optimise --format json",
)


def flags_of(command):
    parser = argparse.ArgumentParser(add_help=False)
    import_module(f"gcpredict.cli.{command}").add_arguments(parser)
    return {
        name: {
            "required": action.required,
            "nargs": action.nargs,
            "repeats": isinstance(action, argparse._AppendAction),
            "choices": list(action.choices) if action.choices else None,
        }
        for action in parser._actions
        for name in action.option_strings or [f"<{action.dest}>"]
    }


@contextlib.contextmanager
def among_files():
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for name, content in FILES.items():
            Path(name).write_text(content)
        yield


def output_fields(call):
    """A CSV's header, or the keys of JSON by their path."""
    with among_files():
        with open("printed", "w") as out, contextlib.redirect_stdout(out), contextlib.redirect_stderr(io.StringIO()):
            assert main(call.split()) == 0, call
        printed = Path("printed").read_text(encoding="utf-8")
    return list(_paths(json.loads(printed))) if printed[0] in "[{" else next(csv.reader([printed.partition("\n")[0]]))


def _paths(value, prefix=""):
    if isinstance(value, list) and value:
        yield from _paths(value[0], prefix)
    elif isinstance(value, dict):
        for key, inner in value.items():
            yield prefix + key
            yield from _paths(inner, f"{prefix}{key}.")


def arguments_of(function):
    return [
        {"name": each.name, "kind": each.kind.name, "optional": each.default is not each.empty}
        for each in inspect.signature(function).parameters.values()
    ]


def public_objects():
    """By name: what the packages export, and what their functions return."""
    found = {}
    packages = [gcpredict]
    for package in packages:
        for name in package.__all__:
            value = getattr(package, name)
            if inspect.ismodule(value):
                packages.append(value)
            else:
                found[f"{package.__name__}.{name}"] = value
    validation = gcpredict.validate([("CCCCO", 660)])
    fitted = gcpredict.fit([("C" * n + "O", 100 * n + 270) for n in range(4, 16)], "DB-5")
    results = {
        "rank": gcpredict.rank(660, ["CCCCO"])[0],
        "simulate": gcpredict.simulate(["CCCCO"], gcpredict.Ladder({6: 2, 7: 3}), 1e5)[0],
        "derive": gcpredict.derive("Z6+B", "OV-1701", ri=1133.3),
        "validate": validation,
        "validate.comparisons": validation.comparisons[0],
        "validate.summaries": validation.summaries[0],
        "fit": fitted,
        "fit.before": fitted.before,
        "fit.standards": fitted.standards[0],
    }
    return found | {f"result of {name}": type(value) for name, value in (results | _later_results()).items()}


def _later_results():
    workflows = gcpredict.workflows
    with among_files():
        ranked = workflows.rank_file("hits.csv")
        simulated = workflows.simulate_file("hits.csv", optimise=True)
        return {
            "versus": gcpredict.versus("CCCCO", "CCCCCO", "DB-5"),
            "read_library": gcpredict.read_library("standards.csv"),
            "rank_file": ranked,
            "rank_file.peaks": ranked.peaks[0],
            "rank_file.peaks.hits": ranked.peaks[0].hits[0],
            "simulate_file": simulated,
            "simulate_file.run": simulated.run,
            "simulate_file.advice": simulated.advice,
            "simulate_file.peaks": simulated.peaks[0],
            "batch_file": workflows.batch_file("hits.csv", "out.csv"),
            "index_file": workflows.index_file("peaks.csv", "ladder.csv"),
            "validate_file": workflows.validate_file("standards.csv"),
            "fit_file": workflows.fit_file("standards.csv", "DB-5", "model.json"),
            "peaks_file": workflows.peaks_file("peaks.csv", dead_time=1),
            "compile_file": workflows.compile_file("runs.csv"),
            "estimate_dead_time": workflows.estimate_dead_time(marker=[1.2]),
        }


def describe(name, value):
    if not inspect.isclass(value):
        return {"arguments": arguments_of(value)}
    if issubclass(value, Exception):
        return {"members": [base.__name__ for base in value.__mro__]}
    fields = [each.name for each in dataclasses.fields(value)] if dataclasses.is_dataclass(value) else []
    members = {member: item for member, item in inspect.getmembers(value) if not member.startswith("_")}
    return {
        "arguments": [] if name.startswith("result of") else arguments_of(value),
        "members": sorted({*members, *(field for field in fields if not field.startswith("_"))}),
        "tuple": list(getattr(value, "_fields", ())),
        "methods": {member: arguments_of(item) for member, item in members.items() if inspect.isfunction(item)},
    }


if __name__ == "__main__":
    surface = {
        "flags": {command: flags_of(command) for command in COMMANDS},
        "outputs": {call: output_fields(call) for call in CALLS},
        "python": {name: describe(name, value) for name, value in public_objects().items()},
    }
    sections = (
        f"{json.dumps(title)}: {{\n"
        + ",\n".join(f"  {json.dumps(k)}: {json.dumps(v)}" for k, v in part.items())
        + "\n}"
        for title, part in surface.items()
    )
    print("{" + ",\n".join(sections) + "}")
