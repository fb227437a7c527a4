"""The structures that a CAS number or an InChIKey may stand for, best first."""

from collections.abc import Iterator
from dataclasses import replace

from rdkit import Chem

from gcpredict.molecules.names import dictionary, stereo, table
from gcpredict.molecules.names.candidate import Candidate, Trust
from gcpredict.molecules.names.identifiers import Cas
from gcpredict.molecules.names.sources import from_entry, from_record


def from_cas(cas: Cas) -> Iterator[Candidate]:
    for found in _listed(cas.number):
        if cas.is_repaired:
            found = replace(found, guess=f"the CAS number was read as {cas.number}; check the structure")
        yield found


def _listed(number: str) -> Iterator[Candidate]:
    if entry := table.by_cas(number):
        yield from_entry(entry)
        return
    for record in dictionary.by_cas(number)[:4]:
        if found := from_record(record):
            doubt = f"is known only as a further number of {record.title}"
            yield found if record.is_leading else replace(found, trust=Trust.WEAK, doubt=doubt)


def from_inchikey(inchikey: str) -> Iterator[Candidate]:
    """Another stereoisomer of the key's skeleton will do, but not with its own configuration."""
    entries = table.by_inchikey(inchikey)
    found = from_entry(entries[0]) if entries else next(map(from_record, dictionary.by_inchikey(inchikey)), None)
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
