"""From what a record says to its structure, with where that came from, or to the reason why there is none."""

import itertools
import re
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, suppress
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from gcpredict.errors import StructureError, excerpt
from gcpredict.molecules.derivatives.declarations import Declared, declared_derivative
from gcpredict.molecules.description import LONGEST_NAME, Description
from gcpredict.molecules.names import completion, cuts, opsin, routes, sources, stereo
from gcpredict.molecules.names.candidate import CHECK_STRUCTURE, FOR_A_CUT_NAME, OWN_NAMES, Candidate, Trust
from gcpredict.molecules.names.comparison import same_skeleton
from gcpredict.molecules.names.descriptors import descriptors_of
from gcpredict.molecules.names.evidence import Evidence, Witness
from gcpredict.molecules.names.identifiers import is_bare_formula, looks_like_cas, read_cas, read_inchikey
from gcpredict.molecules.names.kinds import Kind, is_surely_structure, kind_of
from gcpredict.molecules.names.mixtures import is_mixture
from gcpredict.molecules.names.own_names import OwnNames
from gcpredict.molecules.names.placeholders import is_placeholder
from gcpredict.molecules.names.refusals import UnknownName, why_refused, why_unknown
from gcpredict.molecules.names.spelling import first_synonym, tidy
from gcpredict.molecules.structures import first_that_reads, read_structure

_UNREAD = "the record's own structure cannot be read, so it was looked up"
_SHORTEST_CUT = 20


class _Refusal(NamedTuple):
    reason: str
    unknown_name: str


def expecting(records: Iterable[str | Description]) -> AbstractContextManager[None]:
    """Around the look-ups of a run, so that Java reads the next names while Python checks this one."""
    names = (record if isinstance(record, str) else record.name for record in records)
    return opsin.expecting(filter(sources.may_need_opsin, map(first_synonym, names)))


def resolve_text(text: str, own: OwnNames | None = None) -> Description | None:
    """A text where a structure is expected. None if it is best taken for a broken SMILES."""
    return _resolve_fields(Description(name=text.strip()), own) if _is_name(text, own) else None


def resolve(wanted: Description, own: OwnNames | None = None) -> Description:
    """The description with the one structure that it stands for, the parent's if it declares a derivative.

    Any structures that it has are taken not to read. Raises StructureError. Call it under `quiet_rdkit`.
    """
    given = [each for each in wanted.structures if not isinstance(each, str) or not is_placeholder(each)]
    if not given and is_surely_structure(wanted.name[:LONGEST_NAME].strip()) and not (own and own.find(wanted)):
        return wanted._replace(structures=(wanted.name,))
    if not given:
        return _resolve_fields(wanted, own)
    # People put names into a column of structures. A derivative in the name's own column still holds.
    written = next((each.strip() for each in given if isinstance(each, str) and _is_name(each, own)), "")
    try:
        if written:
            found = _resolve_fields(wanted._replace(name=written), own)
            return found._replace(name=wanted.name if declared_derivative(wanted.name) else written)
        read_structure(given[0])
    except StructureError as error:
        try:
            found = _resolve_fields(wanted, own)
        except StructureError:
            raise error from None
        return found._replace(warnings=(_UNREAD, *found.warnings))
    return wanted


def _is_name(text: str, own: OwnNames | None) -> bool:
    """A text that looks like a broken SMILES is a name only if it is known without asking Java."""
    kind = kind_of(text)
    if kind is not Kind.DOUBTFUL:
        return kind is Kind.NAME
    if is_bare_formula(tidy(text)) or read_inchikey(text) or (own and own.by_name(text)):
        return True
    if next(routes.from_class(text), None):
        return True
    declared = declared_derivative(text)
    return routes.from_abbreviation(declared.parent_name if declared else text) is not None


def _resolve_fields(wanted: Description, own: OwnNames | None) -> Description:
    question = _sorted_fields(wanted._replace(structures=(), warnings=()))
    if len(question.name) > LONGEST_NAME:
        raise StructureError(f"the name has {len(question.name):,} characters; the limit is {LONGEST_NAME:,}")
    by_name = by_number = None
    if own:
        declared = declared_derivative(question.name, question.derivative)
        by_name = own.by_name(question.name) or (own.by_name(declared.parent_name) if declared else None)
        if by_name and not by_name.structures:
            question = question._replace(
                cas=question.cas or by_name.cas, inchikey=question.inchikey or by_name.inchikey
            )
        by_number = own.by_number(question.cas, question.inchikey)
    answer = _remembered(question, by_name, by_number)
    if isinstance(answer, _Refusal):
        raise UnknownName(*answer) if answer.unknown_name else StructureError(answer.reason)
    return wanted._replace(
        structures=answer.structures, origin=answer.origin, warnings=answer.warnings, others=answer.others
    )


def _sorted_fields(wanted: Description) -> Description:
    """A name may really be an InChIKey or a CAS number."""
    text = wanted.name.strip()
    if re.fullmatch(r"(?i)(?:InChIKey[=: ]+)?[A-Z-]{27}", text) and read_inchikey(text):
        return wanted._replace(name="", inchikey=text)
    if looks_like_cas(text[:LONGEST_NAME]):
        return wanted._replace(name="", cas=wanted.cas if read_cas(wanted.cas) else text)
    return wanted


@lru_cache(maxsize=20_000)
def _remembered(
    question: Description, by_name: Description | None, by_number: Description | None
) -> Description | _Refusal:
    """The answer, or why there is none. A failure of Java is no answer, and passes through."""
    try:
        return _answer(question, by_name, by_number)
    except opsin.OpsinError:
        raise
    except StructureError as error:
        return _Refusal(str(error), error.name if isinstance(error, UnknownName) else "")


def _is_cut(question: Description) -> bool:
    """A cut that takes only a synonym leaves the name whole. Beside a CAS number, a cut shows without the width."""
    name = question.name.strip()
    if "$$" in name or "(CAS)" in name:
        return False
    if question.is_cut or cuts.is_visibly_cut(name):
        return True
    cas = read_cas(question.cas) if len(name) >= _SHORTEST_CUT and ", " in name else None
    if cas is None or cuts.looks_whole(name) or cuts.has_lost_only_descriptors(name):
        return False
    return completion.is_start_of_its_name(name, cas.number)


def _answer(question: Description, by_name: Description | None, by_number: Description | None) -> Description:
    question = question._replace(is_cut=_is_cut(question))
    declared = declared_derivative(question.name, question.derivative, question.formula)
    name = declared.parent_name if declared else question.name.strip()
    cas, inchikey = read_cas(question.cas), read_inchikey(question.inchikey)
    evidence = Evidence(question.formula.strip(), inchikey, declared)

    known = list(_from_own(by_name)) or list(routes.from_class(name))
    if not known and is_mixture(first_synonym(name)):
        raise StructureError(f"{excerpt(name)} is a mixture; give one compound")
    readings = _from_name(question.name, declared)
    if question.is_cut:
        readings = completion.from_cut_name(question.name, question.formula, readings)
    named = evidence.witnesses("name", name, known or readings)
    numbered = []
    if cas:
        from_cas = itertools.chain(_from_own(by_number), sources.from_cas(cas))
        numbered = list(evidence.witnesses("CAS number", question.cas.strip(), from_cas))
    if inchikey and not numbered:
        from_key = itertools.chain(_from_own(by_number), sources.from_inchikey(inchikey))
        numbered = list(evidence.witnesses("InChIKey", inchikey, from_key))
    try:
        chosen = evidence.settle(named, numbered)
    except opsin.OpsinError:
        if not numbered:
            raise
        chosen = evidence.settle(iter(()), numbered)
    if chosen is None:
        refusals = evidence.refusals
        raise (
            StructureError(why_refused(refusals, name))
            if refusals and not question.is_cut
            else why_unknown(question, name)
        )
    described = _described(chosen, name, inchikey)
    if question.is_cut and not known and not _is_read_as_it_stands(chosen, question.name, declared):
        return described._replace(origin=described.origin + FOR_A_CUT_NAME)
    return described


def _is_read_as_it_stands(chosen: Witness, name: str, declared: Declared | None) -> bool:
    with suppress(StructureError):
        readings = itertools.islice(_from_name(name, declared), 3)
        return any(same_skeleton(each.mol, chosen.candidate.mol) for each in readings)
    return False


def _from_name(name: str, declared: Declared | None) -> Iterator[Candidate]:
    if is_placeholder(name):
        return
    if declared is None:
        yield from routes.from_name(name)
        return
    # A declaration settles whether C16:0 is the acid or its ester.
    is_silylated = bool(declared.silyls or declared.oximes) and not declared.methyl_ester
    yield from (replace(found, guess="") for found in routes.from_name(declared.parent_name, is_silylated))
    if declared.parent_name != name:
        # "Silanol, trimethyl-, trimethylsilyl ether" may be known only whole.
        yield from (found for found in routes.from_name(name) if found.trust is Trust.SURE)


def _from_own(entry: Description | None) -> Iterator[Candidate]:
    with suppress(StructureError):
        yield Candidate(first_that_reads(entry.structures if entry else ()).labelled, OWN_NAMES)


def _described(chosen: Witness, name: str, inchikey: str) -> Description:
    found = chosen.candidate
    warnings = [*found.warnings, found.guess] if found.guess else list(found.warnings)
    if found.trust is Trust.WEAK:
        warnings.append(f"{chosen.label} {found.doubt}; {CHECK_STRUCTURE}")
    if found.route != OWN_NAMES and not found.others:
        found = _with_stereo(found, first_synonym(name), inchikey)
    if found.lost_stereo:
        source = f"the name {excerpt(name)}" if name else chosen.label
        warnings.append(f"stereochemistry that {source} states was lost; give a SMILES to keep it")
    origin = f"{chosen.field}, {found.route}"
    if found.either_hand and stereo.census(found.mol).set_centres:
        origin += ", or its mirror image"
    return Description((found.smiles,), origin=origin, warnings=tuple(warnings), others=found.others)


def _with_stereo(found: Candidate, name: str, inchikey: str) -> Candidate:
    """Fill in what the structure leaves open from the name, and then from the InChIKey."""
    stated = descriptors_of(name)
    if mol := stereo.with_geometry(found.mol, stated, overrule=False):
        found = replace(found, mol=mol)
    if mol := stereo.with_hand(found.mol, stated):
        found = replace(found, mol=mol, either_hand=False)
    if inchikey and not stereo.is_flat_key(inchikey) and (mol := stereo.with_inchikey(found.mol, inchikey)):
        return replace(found, mol=mol, lost_stereo=False, either_hand=False)
    return replace(found, lost_stereo=found.lost_stereo or stereo.is_lost(found.mol, stated))
