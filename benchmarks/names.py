"""How many names resolve, how many wrongly, and how fast: python benchmarks/names.py DATA_FOLDER [--cut] [--misses].

The project's table and clean-ups were tuned on library_hit_names.csv and retention_indices.csv, so those figures are
in-sample. A few rules and rows come from retention_times.csv and boiling_points.csv.
"""

import argparse
import csv
import os
import random
import re
import string
import subprocess
import sys
import tempfile
import time
from collections import Counter, defaultdict
from pathlib import Path
from typing import NamedTuple

from rdkit import Chem

from gcpredict.errors import StructureError
from gcpredict.molecules.description import Description
from gcpredict.molecules.identify import identify, look_up
from gcpredict.molecules.names.identifiers import formula_of, read_formula
from gcpredict.molecules.rdkit_log import quiet_rdkit

EXPORT_HITS = 3000
JUNK = {
    ("junk names", 100_000): ("{}", "sample_{}", "{} 12"),
    ("junk names that look chemical", 10_000): ("2-{}ol", '"{}ene, 3-methyl-"', "methyl {}ate"),
}
WIDTHS = (30, 35, 50)
OUTCOMES = {
    "right": "right formula",
    "refused": "refused",
    "warned": "wrong with a warning",
    "silent": "wrong without one",
}
# These sets give a derivative's structure under its parent's name, or no names.
NOT_NAMED = ("pmc_oils", "cargla_drugs", "massbank_tms", "massbank_meox_tms", "ch3ms")


class Case(NamedTuple):
    description: Description
    right: set[str]


def rows_of(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def atoms(formula: str) -> str:
    return str(sorted((read_formula(formula) or {}).items()))


def by_formula(mol: Chem.Mol) -> str:
    return atoms(formula_of(mol))


def by_skeleton(mol: Chem.Mol) -> str:
    return Chem.MolToInchiKey(mol)[:14]


def hit_cases(rows: list[dict[str, str]], fields: tuple[str, ...]) -> list[Case]:
    return [
        Case(
            Description(**{field: row[field] for field in fields}), {atoms(row["formula"])} if row["formula"] else set()
        )
        for row in rows
    ]


def name_cases(rows: list[dict[str, str]]) -> list[Case]:
    skeletons = defaultdict(set)
    for row in rows:
        skeletons[row["name"]].add(row["skeleton"])
    return [Case(Description(name=name), right) for name, right in skeletons.items()]


def score(title: str, cases: list[Case], judge, show_misses: bool) -> None:
    counts: Counter[str] = Counter()
    for case, source in zip(cases, look_up([case.description for case in cases]), strict=True):
        try:
            with quiet_rdkit():
                structure = identify(source)
                is_wrong = bool(case.right) and judge(structure.mol) not in case.right
        except StructureError as error:
            outcome, detail = "missed", str(error)
        else:
            outcome, detail = "wrong" if is_wrong else "right", f"{Chem.MolToSmiles(structure.mol)} {structure.origin}"
        counts[outcome] += 1
        if show_misses and outcome != "right":
            print(f"  {outcome}\t{case.description.name}\t{detail}")
    resolved = counts["right"] + counts["wrong"]
    print(
        f"{title}: {len(cases)}, resolved {resolved / len(cases):.1%}, of those wrong {counts['wrong'] / resolved:.2%}"
    )


def score_cut(rows: list[dict[str, str]], width: int, fields: tuple[str, ...], show_misses: bool) -> None:
    """`batch` on a file of the hits whose names stop at `width`. Only the rows that lost something are scored."""
    with tempfile.TemporaryDirectory() as folder:
        given, made = Path(folder, "cut.csv"), Path(folder, "out.csv")
        with given.open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, fields, extrasaction="ignore")
            writer.writeheader()
            writer.writerows(row | {"name": row["name"][:width]} for row in rows)
        subprocess.run([sys.executable, "-m", "gcpredict", "batch", given, "-o", made], capture_output=True)
        results = rows_of(made)
    counts: Counter[str] = Counter()
    for row, result in zip(rows, results, strict=True):
        if len(row["name"]) <= width or not row["formula"]:
            counts["whole", bool(result["ri_smiles"])] += 1
            continue
        outcome = "refused"
        if result["ri_smiles"]:
            is_warned = re.search("cut short|taken to be whole|check the structure", result["ri_note"])
            is_right = by_formula(Chem.MolFromSmiles(result["ri_smiles"])) == atoms(row["formula"])
            outcome = "right" if is_right else "warned" if is_warned else "silent"
        counts[outcome] += 1
        if show_misses and outcome in ("warned", "silent"):
            print(f"  {outcome}\t{row['name'][:width]}|{row['name'][width:]}")
    cut, whole = sum(counts[each] for each in OUTCOMES), counts["whole", True] + counts["whole", False]
    shares = ", ".join(f"{words} {counts[each] / cut:.1%} ({counts[each]})" for each, words in OUTCOMES.items())
    print(f"cut at {width}, {' and '.join(fields)}: {cut}, {shares}; {counts['whole', True]} of {whole} others read")


def cost(*arguments: str, cache: str) -> float:
    """CPU seconds of a Python process and the Java that it starts."""
    before = os.times()
    run = subprocess.run([sys.executable, *arguments], env=os.environ | {"XDG_CACHE_HOME": cache}, capture_output=True)
    if b"Traceback" in run.stderr:
        sys.exit(run.stderr.decode())
    after = os.times()
    return after.children_user + after.children_system - before.children_user - before.children_system


def resolve_export(path: Path) -> None:
    """Every distinct hit of the list once, and then again until there are enough. Prints the peak memory."""
    import resource

    from gcpredict.molecules.names import opsin

    rows = (rows_of(path) * 2)[:EXPORT_HITS]
    started = time.perf_counter()
    look_up([case.description for case in hit_cases(rows, ("name", "cas", "inchikey", "formula"))])
    seconds = time.perf_counter() - started
    opsin.stop()
    own, java = (resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    cpu = own.ru_utime + own.ru_stime + java.ru_utime + java.ru_stime
    print(
        f"{seconds:.1f} s, CPU {cpu:.1f} s, {own.ru_maxrss / 1024:.0f} MB and {java.ru_maxrss / 1024:.0f} MB for Java"
    )


def speed(folder: Path) -> None:
    with tempfile.TemporaryDirectory() as cache:
        for state in ("first run", "index cached"):
            print(f"{EXPORT_HITS} hits, {state}: ", end="", flush=True)
            command = [sys.executable, __file__, str(folder), "--export"]
            subprocess.run(command, env=os.environ | {"XDG_CACHE_HOME": cache}, check=True)
        for name, smiles in (
            ("limonene", "C=C(C)C1CC=C(C)CC1"),
            ("124-19-6", "CCCCCCCCC=O"),
            ("carbamazepine", "NC(=O)N1c2ccccc2C=Cc2ccccc21"),
            ("4-ethyl-2,7-dimethyldecane", "CCCC(C)CCC(CC)CC(C)C"),
        ):
            named, given = (
                min(cost("-m", "gcpredict", text, cache=cache) for _ in range(5)) for text in (name, smiles)
            )
            print(f"gcpredict {name}: CPU {named:.2f} s, {named / given:.2f} times its SMILES")
        time_junk(cache)


def time_junk(cache: str) -> None:
    junk, chance = Path(cache, "junk.csv"), random.Random(1)
    for (title, rows), forms in JUNK.items():
        words = ("".join(chance.choices(string.ascii_lowercase, k=chance.randint(8, 16))) for _ in range(rows))
        junk.write_text("\n".join(["name", *(chance.choice(forms).format(word) for word in words)]), encoding="utf-8")
        print(f"{rows} {title}: CPU {cost('-m', 'gcpredict', 'batch', str(junk), cache=cache):.0f} s", flush=True)


def score_cuts(hits: list[dict[str, str]], show_misses: bool) -> None:
    for fields in (("name",), ("name", "cas")):
        for width in WIDTHS:
            score_cut(hits, width, fields, show_misses)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--misses", action="store_true", help="list what was missed or wrong, and skip the timing")
    parser.add_argument("--export", action="store_true", help=argparse.SUPPRESS)
    parser.add_argument("--cut", action="store_true", help="only the names that are cut short")
    arguments = parser.parse_args()
    if arguments.cut:
        score_cuts(rows_of(arguments.folder / "library_hit_names.csv"), arguments.misses)
        return
    if arguments.export:
        resolve_export(arguments.folder / "library_hit_names.csv")
        return
    # Before this process grows, since a child's peak memory starts from its parent's.
    if not arguments.misses and os.name == "posix":
        speed(arguments.folder)
    hits, indices = (rows_of(arguments.folder / name) for name in ("library_hit_names.csv", "retention_indices.csv"))
    timed, boiling = (rows_of(arguments.folder / name) for name in ("retention_times.csv", "boiling_points.csv"))
    for title, cases, judge in (
        ("library hits without their formula", hit_cases(hits, ("name", "cas", "inchikey")), by_formula),
        ("library hits by name alone", hit_cases(hits, ("name",)), by_formula),
        ("pmc_oils names", name_cases([row for row in indices if row["set"] == "pmc_oils"]), by_skeleton),
        ("names of the other sets", name_cases([row for row in indices if row["set"] not in NOT_NAMED]), by_skeleton),
        ("names of retention_times.csv", name_cases(timed), by_skeleton),
        ("names of boiling_points.csv", name_cases([row for row in boiling if row["name"]]), by_skeleton),
    ):
        score(title, cases, judge, arguments.misses)
    score_cuts(hits, arguments.misses)


if __name__ == "__main__":
    main()
