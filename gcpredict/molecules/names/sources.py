"""A number, or one spelling of a name, put to the table, the dictionary and OPSIN in the order that suits it."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from rdkit import Chem

from gcpredict.errors import StructureError
from gcpredict.molecules.names import agreement, dictionary, opsin, stereo, table
from gcpredict.molecules.names.candidate import (
    CHECK_STRUCTURE,
    DICTIONARY,
    OPEN_POSITIONS,
    OPSIN,
    TABLE,
    Candidate,
    Trust,
)
from gcpredict.molecules.names.comparison import are_isomers, same_skeleton
from gcpredict.molecules.names.descriptors import descriptors_of, without_handedness
from gcpredict.molecules.names.identifiers import Cas, formula_of
from gcpredict.molecules.names.mixtures import is_mixture
from gcpredict.molecules.names.spelling import GREEK, in_other_languages, respelt, with_greek_restored
from gcpredict.molecules.structures import MAX_HEAVY_ATOMS, read_structure, within_limits

# Beyond this place in a row, one synonym in ten is of another compound.
_MINOR_SYNONYM = 12
_SUBSTITUENT = (
    r"(?:(?:iso)?(?:meth|eth|prop|but|pent|hex|hept|oct|non|dec|dodec|phen)yl"
    r"|chloro|bromo|fluoro|iodo|nitro|amino|hydroxy|methoxy)"
)
_WITH_LOCANTS = re.compile(r"\d.*[a-z]{5}|[a-z]{5}.*\d|, ", re.IGNORECASE)
_WITHOUT_LOCANTS = re.compile(
    rf"(?:di|tri|tetra|penta|hexa)?{_SUBSTITUENT}[a-z]+(?:anoic acid)?"
    r"|[a-z]*(?:but|pent|hex|hept|oct|non|dec|cos)(?:a?[dt]r?i)?"
    r"(?:en|yn|anon)(?:e|ol|al|one|oic acid)",
    re.IGNORECASE,
)
# OPSIN takes the Greek letter of beta-farnesene for a position.
_TRIVIAL_WITH_GREEK = re.compile(
    rf"(?:{'|'.join(GREEK)})-(?![a-z]*(?:{_SUBSTITUENT}|lact|oxo|keto))[a-z]+(?:en|ol|on)e?", re.IGNORECASE
)
# OPSIN puts a group that has no position on an amino acid's nitrogen, and fuses a ring on the first free side.
_PLACED_BY_DEFAULT = re.compile(
    rf"(?:di|tri)?(?:{_SUBSTITUENT}|cyano)[ -]?(?:[DL]-)?(?:phenylalanine|alanine|serine|histidine|lysine|cysteine"
    r"|tyrosine|tryptophan|proline|arginine|leucine)|acetyl[ -]?(?:[DL]-)?(?:serine|lysine|ornithine)"
    r"|(?:di)?(?:benzo?|naphtho|indeno)(?:pyrene|fluoranthene|fluorene|anthracene|perylene|chrysene|phenanthrene)",
    re.IGNORECASE,
)
_CHEMICAL_ENDING = re.compile(r".*(?:[aeiyo]ne?|[oai]le?|yl|[ai][td]e?|ose|[fh]os|[uo]r|arb|eb|op|[xzfm])", re.I)
_PARENT_ENDING = re.compile(
    r"[a-z]{2}(?:[aeiyo]ne?|[oaiy]le?|[aiy][td]e?|os[ae]?|ime?|[aiu]me?|er|ic|ure?|or|ia)(?![a-z])"
    r"|[^a-z](?:[eo]ne?|yne?|[oa]l|[ai][td]e)(?![a-z])|urea|acid",
    re.IGNORECASE,
)
# The multipliers from 500 up, and rings as large. OPSIN takes minutes to build such a molecule.
_HUGE = re.compile(
    r"(?:ki|di|tri|tetra|penta|hexa|hepta|octa|nona)lia(?:n|kis|[cfm])|(?:penta|hexa|hepta|octa|nona)cta(?:n|kis|[cfm])"
    r"|[(\[](?:\d{4,}|[5-9]\d\d)[)\]]-?[a-z]{5}",
    re.IGNORECASE,
)
_ABBREVIATION = re.compile(r"[A-Z]{2,4}|[A-Za-z]{1,3}[ -]?\d{0,2}")
_SALT = re.compile(r"hydro(?:chlor|brom|iod)ide|\b(?:HCl|salt|(?:di|mono)?(?:sodium|potassium)|calcium|barium)\b", re.I)
_IMINO_FORM = Chem.MolFromSmarts("[$([NX2]=C[OH,SH]),$([NX2]=c[nH])]")


def from_entry(entry: table.Entry) -> Candidate:
    return Candidate(Chem.MolFromSmiles(entry.smiles), TABLE, lost_stereo=table.shares_structure(entry))


def from_record(record: dictionary.Record) -> Candidate | None:
    try:
        mol = within_limits(record.smiles)
    except StructureError:
        return None
    if mol is None or not mol.GetNumAtoms() or (is_mixture(record.title) and "." not in record.smiles):
        return None
    # Rows that were made from an InChI have their amides as imidic acids, which its reader puts right.
    if mol.HasSubstructMatch(_IMINO_FORM):
        with suppress(StructureError):
            mol = read_structure(f"InChI=1S/{record.inchi}").labelled
    return Candidate(mol, DICTIONARY)


def from_cas(cas: Cas) -> Iterator[Candidate]:
    for found in _numbered(cas.number):
        if cas.is_repaired:
            found = replace(found, guess=f"the CAS number was read as {cas.number}; {CHECK_STRUCTURE}")
        yield found


def _numbered(number: str) -> Iterator[Candidate]:
    if entry := table.by_cas(number):
        yield from_entry(entry)
        return
    for record in dictionary.by_cas(number)[:4]:
        if found := from_record(record):
            doubt = f"is known only as a further number of {record.title}"
            yield found if record.is_leading else replace(found, trust=Trust.WEAK, doubt=doubt)


def from_inchikey(inchikey: str) -> Iterator[Candidate]:
    """Another stereoisomer of the key's skeleton will do, but not with its own configuration."""
    entry = min(table.of_skeleton(inchikey), key=lambda entry: entry.inchikey != inchikey, default=None)
    found = from_entry(entry) if entry else next(map(from_record, dictionary.by_inchikey(inchikey)), None)
    if found is None:
        return
    if Chem.MolToInchiKey(found.mol)[:25] != inchikey[:25]:
        flat = stereo.flattened(found.mol)
        exact = stereo.with_inchikey(flat, inchikey)
        is_lost = exact is None and stereo.has_diastereomers(flat) and not stereo.is_flat_key(inchikey)
        found = replace(found, mol=exact or flat, lost_stereo=is_lost)
    else:
        found = replace(found, lost_stereo=False)
    yield found


def in_table(name: str) -> Candidate | None:
    """A name in reading order, as it stands or but for its handedness."""
    if entry := table.by_name(name):
        return from_entry(entry)
    for spelling in (respelt(name), with_greek_restored(name), *in_other_languages(name)):
        if spelling != name and (entry := table.by_name(spelling)):
            return from_entry(entry)
    plain = without_handedness(name)
    if plain == name:
        return None
    # "(S)-(-)-limonene" has a row as "(-)-limonene".
    if (sign := re.search(r"\([+-]\)", name)) and (entry := table.by_name(sign[0] + plain)):
        return from_entry(entry)
    found = in_table(plain)
    return found and replace(found, either_hand=True)


def by_opsin(name: str) -> Candidate | None:
    """Raises StructureError for a molecule over the limits."""
    if _HUGE.search(name):
        raise StructureError(f"the name counts hundreds or thousands; the limit is {MAX_HEAVY_ATOMS} heavy atoms")
    parsed = opsin.parse(name) if may_be_systematic(name) else opsin.Parsed()
    mol = within_limits(parsed.smiles) if parsed.smiles else None
    if mol is None:
        return None
    is_open = parsed.ambiguous or _PLACED_BY_DEFAULT.fullmatch(name) is not None
    return Candidate(mol, OPSIN, Trust.ISOMER, OPEN_POSITIONS) if is_open else Candidate(mol, OPSIN)


def may_be_systematic(name: str) -> bool:
    """Whether some word ends as a parent's name does. Java is not asked about the rest."""
    return _PARENT_ENDING.search(name) is not None


def has_locants(name: str) -> bool:
    return _WITH_LOCANTS.search(name) is not None


def may_need_opsin(name: str) -> bool:
    """A quick guess, which costs only time when it is wrong."""
    if not may_be_systematic(name) or _HUGE.search(name):
        return False
    if ", " in name:
        return True
    return has_locants(name) and not table.by_name(name) and not any(r.is_leading for r in dictionary.by_name(name))


def from_resolvers(written: str, ordered: str) -> Iterator[Candidate]:
    """The dictionary is the better judge of a trivial name, and OPSIN of a systematic one.

    A plain name that heads a row of the dictionary needs no Java. An index name comes from an export, which does.
    """
    spellings = list(dict.fromkeys((written, ordered)))
    records = next(filter(None, map(dictionary.by_name, spellings + in_other_languages(ordered))), [])
    listed = list(agreement.agreeing(ordered, _listed(records, ordered)))
    if listed and records[0].rank > 1:
        listed[0] = _second_opinion(listed[0], ordered)
    bare = descriptors_of(ordered).bare
    is_regular = agreement.is_regular(ordered)
    is_unplaced = _WITHOUT_LOCANTS.fullmatch(re.sub(r"(?<=[a-z]{4})-", "", bare)) is not None
    is_index_name = ", " in written
    is_systematic = is_unplaced or has_locants(bare)
    is_leading = bool(listed) and records[0].is_leading
    # OPSIN may know the geometry that the dictionary has lost from a name such as sorbic acid.
    is_plain = bare == ordered and not is_unplaced and not is_index_name
    # The dictionary's synonyms have wrong locants too, which only OPSIN can tell.
    needs_check = is_regular and is_systematic and is_leading and records[0].rank > 1
    if is_leading and is_plain and not needs_check and (is_systematic or not stereo.census(listed[0].mol).open_bonds):
        yield listed.pop(0)

    parsed = None if _TRIVIAL_WITH_GREEK.fullmatch(bare) else _best_reading(spellings)
    if is_unplaced and not opsin.is_installed():
        doubt = "may leave positions open, which cannot be checked without OPSIN and Java"
        yield from (
            replace(each, trust=Trust.WEAK, doubt=doubt) if each.trust is Trust.SURE else each for each in listed
        )
    elif parsed is None:
        yield from (_vouched_for(each, bare) for each in listed)
    elif parsed.trust is Trust.ISOMER and (is_systematic or not is_leading):
        # The dictionary files "dimethylphenol" under one of the six. 3-Hexenol leaves out only what everyone does.
        if is_leading and listed and not is_unplaced:
            yield listed[0]
        elif is_leading and listed and records[0].rank <= 1:
            yield replace(
                listed[0], trust=Trust.WEAK, doubt="leaves positions open, and was taken for the usual isomer"
            )
        yield from (each for each in listed if each.trust is Trust.SURE and not are_isomers(each.mol, parsed.mol))
        yield parsed
    elif _is_molecule(parsed) and (
        has_locants(bare)
        or ((is_unplaced or is_index_name) and not is_leading)
        or not listed
        or _is_better(parsed, listed[0])
    ):
        yield from (parsed, *listed)
    else:
        yield from (*listed, parsed)


def from_dictionary(name: str) -> Iterator[Candidate]:
    return _listed(dictionary.by_name(name), name)


def _listed(records: list[dictionary.Record], name: str) -> Iterator[Candidate]:
    for record in records[:4]:
        stated = descriptors_of(name)
        found = from_record(record)
        if found is None or (_SALT.search(name) and "." not in record.smiles):
            continue
        # A row gathers the names of all stereoisomers, so the name's own word comes first.
        if mol := stereo.with_geometry(found.mol, stated, overrule=True):
            found = replace(found, mol=mol)
        elif record.rank > 1 and (stated.geometry or stated.relative):
            found = replace(found, mol=stereo.flattened(found.mol))
        if record.rank > 1 and _ABBREVIATION.fullmatch(name) and record.title.split()[0] != name.lower():
            found = replace(found, trust=Trust.PARTIAL, doubt=f"is an abbreviation, for {record.title} among others")
        elif record.rank > 1 and _may_be_trade_name(name, record.title):
            found = replace(found, trust=Trust.PARTIAL, doubt=f"is known only as a trade name of {record.title}")
        elif record.rank >= _MINOR_SYNONYM and record.title.lower() not in in_other_languages(name.lower()):
            found = replace(found, trust=Trust.WEAK, doubt=f"is known only as a minor synonym of {record.title}")
        yield found


def _may_be_trade_name(name: str, title: str) -> bool:
    """Products and street drugs are named with everyday words: Command, Classic, speed."""
    is_short_word = name.isalpha() and len(name) <= 8 and not re.search(r"(?i)[^aeiouy]{4}", name)
    return is_short_word and not _CHEMICAL_ENDING.fullmatch(name) and name[:4].lower() not in title.lower()


def _second_opinion(listed: Candidate, name: str) -> Candidate:
    """The dictionary files "methyl pyrrolidone" under the amine. OPSIN may be the one that errs, so this only warns."""
    if listed.trust is not Trust.SURE or not re.search(_SUBSTITUENT, name, re.IGNORECASE):
        return listed
    with suppress(StructureError):
        parsed = by_opsin(name)
        if parsed and _is_molecule(parsed) and not are_isomers(parsed.mol, listed.mol):
            doubt = f"is {formula_of(listed.mol)} in the dictionary, but its parts add up to {formula_of(parsed.mol)}"
            return replace(listed, trust=Trust.WEAK, doubt=doubt)
    return listed


def _vouched_for(listed: Candidate, bare: str) -> Candidate:
    """A minor synonym is sure after all if the name without its descriptors is of the same skeleton."""
    other = (in_table(bare) or by_opsin(bare)) if listed.trust is Trust.WEAK else None
    return replace(listed, trust=Trust.SURE) if other and same_skeleton(other.mol, listed.mol) else listed


def _is_molecule(found: Candidate) -> bool:
    return len(Chem.GetMolFrags(found.mol)) == 1 and not Chem.GetFormalCharge(found.mol)


def _is_better(parsed: Candidate, listed: Candidate) -> bool:
    if parsed.trust is not Trust.SURE or not same_skeleton(parsed.mol, listed.mol):
        return False
    return listed.trust is Trust.WEAK or stereo.census(parsed.mol).specified >= stereo.census(listed.mol).specified


def _best_reading(spellings: list[str]) -> Candidate | None:
    """OPSIN's first reading that is one molecule with no position open, or else its first of any kind."""
    if spellings[0].isupper():
        # In capitals, o-xylene's letter looks like an oxygen.
        spellings = [*spellings, spellings[-1].lower()]
    sound: list[Candidate] = []
    others = []
    for found in filter(None, map(by_opsin, spellings)):
        if found.trust is not Trust.SURE or not _is_molecule(found):
            others.append(found)
        elif not sound or _is_better(found, sound[0]):
            sound = [found]
            # OPSIN gives the cis of cis-11,14- to one bond only, and the regular spelling to both.
            if not stereo.census(found.mol).open_bonds:
                break
    return next(iter(sound + others), None)
