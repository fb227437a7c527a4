"""The structures that a name may stand for, best first. Each route is tried only when the earlier ones are used up."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from gcpredict.errors import excerpt
from gcpredict.molecules.names import (
    agreement,
    esters,
    hydrocarbon_classes,
    rewrites,
    shorthand,
    stereo,
    table,
    terpenes,
)
from gcpredict.molecules.names.candidate import OPEN_POSITIONS, RULES, Candidate, Trust
from gcpredict.molecules.names.comparison import are_isomers, same_skeleton
from gcpredict.molecules.names.descriptors import Descriptors, descriptors_of, without_handedness
from gcpredict.molecules.names.identifiers import is_bare_formula
from gcpredict.molecules.names.mixtures import is_general_word
from gcpredict.molecules.names.sources import (
    by_opsin,
    from_dictionary,
    from_entry,
    from_resolvers,
    has_locants,
    in_table,
    may_be_systematic,
)
from gcpredict.molecules.names.spelling import respelt, synonyms, tidy, uninverted
from gcpredict.molecules.structures import LABELS_IGNORED, within_limits

_PLAIN_WORDS = re.compile(r"(?![DL] )[A-Za-z\d ]+(?<! L)")
_LABEL = re.compile(r"[ -]\(?(?:[dD]-?\d\d?|13C\d*)\)?-?$")
_LABEL_FIRST = re.compile(r"\[?13C\d*\]?[ -]")
_PEAK_NUMBER = re.compile(r"(?<=[a-z)])[ -]\(?(?:[1-4]|I{1,3}|IV)\)?$", re.IGNORECASE)
_REMARK = re.compile(r"(.{3,}?)(?: |(?<=[a-z]{2}[edl]))[(\[]((?:[^()]|\([^()]*\))+)[)\]]")
_CODE_FIRST = re.compile(r"([A-Z]{3}[ -]?\d+(?=[ :-]+\d)|C\d\d?:\d[^ ]*(?= ))[ :-]+(.{8,})")
_CODE = re.compile(r"(?!.*(?:AC|ME|ET|OH|M)\b)[A-Z][A-Z\d -]{1,6}|C\d\d?(?::\d.*)?")
_CHANGES_MEANING = re.compile(
    r"(?:ate|ide|ester|ether|oxime|salt|mer|-)$|deriv|metabol|art[ie]fact|impur|product|analog|reduc|oxidi", re.I
)
_DESCRIBES = re.compile(r"deriv|mer\b|like|relat|unknown|unidentified|terpen|branched|m/z", re.IGNORECASE)
_LONGEST_CODE = 4
# Either an ester without its last word, or an alkylated acid without its last hyphen.
_UNFINISHED_ESTER = re.compile(r".+ic acid, (?:\d[\d,]*-[a-z]+yl[a-z]+yl|[a-z]{2}[\w-]*yl)", re.IGNORECASE)
# An acid's anion with a stray space, or an ester with a stray locant.
_HALF_AN_ESTER = re.compile(r"[2-9]-m?ethyl [a-z]+ate", re.IGNORECASE)
_ESTER_THEN_ALKYL = re.compile(r"([a-z]+yl) ([a-z]+ate)(?: ?<|, )(\d-m?ethyl)-?>?", re.IGNORECASE)
# Metabolomics names an acid by its anion. A bare acetate may be what is left of an ester.
_ANION = re.compile(r"(?!(?:acet|form|propion|benzo)ate)\S+ate", re.IGNORECASE)


def from_name(name: str, is_derivatised: bool = False) -> Iterator[Candidate]:
    """`is_derivatised` lets citrate and C16:0 stand for their acids, since neither ion nor ester has a derivative."""
    for synonym in synonyms(name):
        if is_bare_formula(synonym) or is_general_word(synonym):
            continue
        if is_derivatised and re.fullmatch(r"\S+ate", synonym, re.IGNORECASE):
            yield from _from_whole(esters.acid_of(synonym))
        elif is_derivatised:
            yield from shorthand.candidates(f"{synonym} acid")
        if found := _in_table_with_synonym(synonym):
            yield found
        yield from _from_whole(synonym)
        yield from _from_shortened(synonym)
        if _ANION.fullmatch(synonym) and (acid := sure_reading(esters.acid_of(synonym))):
            yield replace(acid, guess=f"{synonym} was taken for the free acid")


def from_class(name: str) -> Iterator[Candidate]:
    if isomers := hydrocarbon_classes.members(name):
        warning = f"{excerpt(name)} is a class of isomers: the index is of the one shown, and the interval covers all"
        yield Candidate(within_limits(isomers[0]), RULES, warnings=(warning,), others=tuple(isomers[1:]))


def from_abbreviation(text: str) -> Candidate | None:
    """For a text that looks more like a broken SMILES than a name: only what is certain, and needs no Java."""
    name = tidy(text)
    return in_table(name) or next(shorthand.candidates(name), None)


def _in_table_with_synonym(name: str) -> Candidate | None:
    """The dictionary has "gamma-BHC (lindane)" whole, but without the configuration."""
    remarked = _REMARK.fullmatch(name)
    if remarked is None or in_table(name):
        return None
    named, synonym = in_table(remarked[1]), in_table(remarked[2])
    return named if named and synonym and named.smiles == synonym.smiles else None


def _from_whole(name: str) -> Iterator[Candidate]:
    """A tidy name, of which nothing but stereochemistry is left out."""
    if _PLAIN_WORDS.fullmatch(name) and not may_be_systematic(name):
        # No rule applies to an abbreviation, a trade name or a label, and a table may hold very many labels.
        entry = table.by_name(name)
        yield from [from_entry(entry)] if entry else list(shorthand.candidates(name)) or from_dictionary(name)
        return
    ordered = uninverted(name)
    if found := in_table(name) or (ordered != name and in_table(ordered)):
        yield found
        return
    if _HALF_AN_ESTER.fullmatch(ordered):
        return
    if _UNFINISHED_ESTER.fullmatch(name):
        yield from (
            _doubted(found, Trust.ISOMER, "may be an ester cut short") for found in _from_whole(f"{name} ester")
        )
        return
    if (meant := rewrites.clarified(ordered)) != ordered:
        yield from _from_whole(meant)
        return
    if readings := list(shorthand.candidates(name)) or _isomers(ordered) or _on_either_half(name):
        yield from readings
        return
    ordered = respelt(ordered)
    yield from agreement.agreeing(ordered, _from_regular_spelling(name, ordered))
    if (repaired := rewrites.repaired(ordered)) != ordered:
        yield from _from_whole(repaired)


def _from_regular_spelling(name: str, ordered: str) -> Iterator[Candidate]:
    stated = descriptors_of(ordered)
    if found := _by_table_and_rules(ordered) or _in_table_but_for_descriptors(stated):
        yield found
    yield from from_resolvers(name, ordered)
    if stated.bare != ordered:
        yield from _without_descriptors(name, stated)
    elif found := terpenes.from_skeleton(ordered):
        yield found
    if found := esters.composed(ordered, sure_reading):
        yield found


def _isomers(name: str) -> list[Candidate]:
    entries = table.isomers_of(without_handedness(name))
    names = list({entry.inchikey[:14]: entry.names[0] for entry in reversed(entries)}.values())
    doubt = f"{OPEN_POSITIONS}: {', '.join(sorted(names)[:4])}"
    return [replace(from_entry(entry), trust=Trust.ISOMER, doubt=doubt) for entry in entries]


def _on_either_half(name: str) -> list[Candidate]:
    """The methyl of "Hexyl butanoate <2-methyl->" may be the acid's or the alcohol's."""
    if (ester := _ESTER_THEN_ALKYL.fullmatch(name)) is None:
        return []
    alcohol, acid, alkyl = ester.groups()
    readings = list(filter(None, map(sure_reading, (f"{alcohol} {alkyl}{acid}", f"{alkyl}{alcohol} {acid}"))))
    return readings if len(readings) < 2 else [_doubted(each, Trust.ISOMER, OPEN_POSITIONS) for each in readings]


def _by_table_and_rules(name: str) -> Candidate | None:
    ester = esters.composed(name, in_table)
    return ester and replace(ester, route=RULES)


def _in_table_but_for_descriptors(stated: Descriptors) -> Candidate | None:
    """(Z)-isoelemicin is isoelemicin with its double bond set. (1R,2S,5R)-menthol is menthol, as R and S add up."""
    found = in_table(stated.bare) or _by_table_and_rules(stated.bare) if stated.geometry or stated.relative else None
    if found is None:
        return None
    if stated.centres and stereo.has_centres(found.mol, stated.centres):
        return replace(found, either_hand=True)
    mol = None if stated.relative else stereo.with_geometry(found.mol, stated, overrule=True)
    return replace(found, mol=mol, lost_stereo=False) if mol else _stripped(found, stated)


def _without_descriptors(name: str, stated: Descriptors) -> Iterator[Candidate]:
    is_index_name = ", " in name and "<" not in name
    plain = descriptors_of(name) if is_index_name else stated
    if plain.with_geometry != plain.bare and (found := by_opsin(plain.with_geometry)):
        yield found
    for found in _from_whole(plain.bare if plain.bare != name else stated.bare):
        yield _stripped(found, stated)


def _stripped(found: Candidate, stated: Descriptors) -> Candidate:
    """A structure that was found without the descriptors, less what they may contradict."""
    with_sides = stereo.with_geometry(found.mol, stated, overrule=True)
    if stated.geometry and not with_sides:
        mol = stereo.flattened(found.mol)
    elif stated.relative:
        mol = stereo.without_centres(with_sides or found.mol)
    else:
        return replace(found, mol=with_sides or found.mol, either_hand=True)
    return replace(found, mol=mol, lost_stereo=stereo.is_lost(mol, stated))


def sure_reading(name: str) -> Candidate | None:
    found = next(_from_whole(name), None)
    return found if found and found.trust is Trust.SURE and "." not in found.smiles else None


def _from_shortened(name: str) -> Iterator[Candidate]:
    """The name without an ending that may or may not matter."""
    if label := _LABEL.search(name):
        warnings = () if "13C" in label[0] else (LABELS_IGNORED,)
        yield from (replace(found, warnings=warnings) for found in _from_whole(name[: label.start()]))
    elif label := _LABEL_FIRST.match(name):
        yield from _from_whole(name[label.end() :])
    elif number := _PEAK_NUMBER.search(name):
        yield from _numbered_peak(name[: number.start()], number[0][1:])
    elif remarked := _REMARK.fullmatch(name):
        yield from _with_remark(tidy(remarked[1]), tidy(remarked[2]))
    elif coded := _CODE_FIRST.fullmatch(name):
        yield from _with_remark(coded[2], coded[1])


def _numbered_peak(name: str, number: str) -> Iterator[Candidate]:
    """The peaks of cypermethrin or serine are stereoisomers or derivatives. Those of humulene epoxide are not."""
    if not in_table(f"{name} II"):
        for found in _from_whole(name):
            trust = Trust.WEAK if number.isdigit() or stereo.has_diastereomers(found.mol) else Trust.PARTIAL
            yield _doubted(found, trust, f"is known only without its number {number}")


def _with_remark(name: str, remark: str) -> Iterator[Candidate]:
    """In brackets after a name stands a prefix, the rest of the name, a synonym, or something else."""
    named = None if is_general_word(name) else next(_from_whole(name), None)
    remarked = list(islice(_from_whole(remark), 3))
    if named is not None:
        is_open = named.trust is Trust.ISOMER
        for other in remarked:
            if are_isomers(named.mol, other.mol) if is_open else same_skeleton(named.mol, other.mol):
                yield other if is_open else named
                return
    yield from _from_whole(f"{name}, {remark}")
    changes_meaning = _CHANGES_MEANING.search(remark) is not None
    if named is None:
        if not changes_meaning and len(remark) > _LONGEST_CODE and sure_reading(remark):
            # Before the synonym stands a systematic name that could not be read. Anything else may only describe.
            is_synonym = has_locants(name) and may_be_systematic(name) and not _DESCRIBES.search(name)
            doubt = "is known only by its remark in brackets"
            yield _doubted(remarked[0], Trust.WEAK if is_synonym else Trust.PARTIAL, doubt)
    elif _CODE.fullmatch(remark) or is_bare_formula(remark):
        yield named
    else:
        is_synonym = has_locants(name) and len(remark) > 8 and not changes_meaning and not remarked
        doubt = f"is known only without its remark {excerpt(remark)}"
        yield _doubted(named, Trust.WEAK if is_synonym else Trust.PARTIAL, doubt)


def _doubted(found: Candidate, trust: Trust, doubt: str) -> Candidate:
    return found if found.trust is Trust.ISOMER else replace(found, trust=trust, doubt=doubt)
