"""The whole name of one that was cut short, where only one known compound's name begins so."""

import re
from collections.abc import Iterator
from dataclasses import replace

from gcpredict.errors import excerpt
from gcpredict.molecules.names import cuts, dictionary, routes, stereo, table
from gcpredict.molecules.names.candidate import Candidate, Trust
from gcpredict.molecules.names.comparison import skeleton
from gcpredict.molecules.names.identifiers import formula_of, read_formula
from gcpredict.molecules.names.sources import from_entry, from_record
from gcpredict.molecules.names.spelling import untagged

CUT_SHORT = "is cut short"
_MOST_COMPLETIONS = 30
# A library has more compounds than the dictionary. So a longer rest is believed only of one that is common in GC.
_FEW_LETTERS = 8
_ESTER_CUT = re.compile(r"(.+ic acid, .*yl\)?) e(?:s|st|ste)?", re.IGNORECASE)


def from_cut_name(name: str, formula: str, literal: Iterator[Candidate]) -> Iterator[Candidate]:
    """`literal` are the readings of the name as it stands, which need a formula or a number to bear them out."""
    start = cuts.without_dots(untagged(name))
    if cuts.has_lost_only_descriptors(start):
        yield from routes.from_name(start) if start != untagged(name) else literal
        return
    if start != untagged(name):
        parts = filter(None, dict.fromkeys((start, start.rpartition(", ")[0])))
        literal = (found for part in parts for found in routes.from_name(part))
    as_it_stands = [found for found in literal if found.trust is not Trust.ISOMER]
    known = {} if cuts.ends_in_comma(start) else _beginning_with(start)
    if atoms := read_formula(formula):
        known = {whole: found for whole, found in known.items() if read_formula(formula_of(found.mol)) == atoms}
    if not known and (ester := _ESTER_CUT.fullmatch(start)) and (found := routes.sure_reading(f"{ester[1]} ester")):
        known = {f"{ester[1]} ester": found}
    skeletons = {skeleton(found.mol) for found in known.values()}
    is_finished = start.lower().endswith("ester") or (known and cuts.looks_whole(start))
    is_whole = bool(as_it_stands) and not cuts.is_visibly_cut(name) and skeletons <= {skeleton(as_it_stands[0].mol)}
    whole = min(known, key=len, default="")
    if is_whole and (is_finished or (known and not cuts.looks_broken(start))):
        doubt = "" if is_finished else f"the name {excerpt(name)} fills its column, and was taken to be whole"
        yield replace(as_it_stands[0], guess=as_it_stands[0].guess or doubt)
    elif len(skeletons) == 1 and (atoms or len(whole) - len(start) <= _FEW_LETTERS or table.of_skeleton(*skeletons)):
        found = known[whole]
        # An index name says last which stereoisomer it is.
        is_open = ", " in start or len({each.smiles for each in known.values()}) > 1
        mol = stereo.flattened(found.mol) if is_open else found.mol
        doubt = f"{CUT_SHORT}, and was completed as {excerpt(whole, 200)}, the only known name that fits"
        yield replace(found, mol=mol, trust=Trust.WEAK, doubt=doubt)
    yield from (replace(found, trust=Trust.PARTIAL, doubt=CUT_SHORT) for found in as_it_stands)


def is_start_of_its_name(name: str, cas: str) -> bool:
    """Whether the dictionary has, under this CAS number, a name that goes on from this one by more than descriptors."""
    start = _comparable(untagged(name))
    rests = [whole[len(start) :] for whole in map(_comparable, dictionary.names_of_cas(cas)) if whole.startswith(start)]
    return bool(rests) and all(re.match(r"[\w(]|-\w|,\d", rest) for rest in rests)


def _beginning_with(start: str) -> dict[str, Candidate]:
    """Known names with their structures; none if there are too many to be of one compound."""
    wanted = _comparable(start)
    records = {
        whole: record for whole, record in dictionary.beginning_with(start) if _comparable(whole).startswith(wanted)
    }
    if len(records) > _MOST_COMPLETIONS:
        records = dict(list(records.items())[:: len(records) // _MOST_COMPLETIONS + 1])
    known = {whole: found for whole, record in records.items() if (found := from_record(record))}
    for entry in table.entries():
        known |= {whole: from_entry(entry) for whole in entry.names if whole.lower().startswith(wanted)}
    return known


def _comparable(name: str) -> str:
    return name.lower().replace("[", "(").replace("]", ")").replace(".", "")
