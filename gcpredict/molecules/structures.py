"""Turn a SMILES, an InChI, a connection table or an RDKit molecule into one checked, neutral structure."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any, NamedTuple, TypeAlias

from rdkit import Chem
from rdkit.Chem import rdqueries

from gcpredict.errors import StructureError, atom_list, excerpt
from gcpredict.molecules.description import Molblock
from gcpredict.molecules.inchis import check_whole, heavy_atoms_of, read_inchi
from gcpredict.molecules.molblocks import read_molblock, with_groups_expanded
from gcpredict.molecules.normal_forms import normal_form
from gcpredict.molecules.rdkit_log import quiet_rdkit
from gcpredict.molecules.rings import LISTS_EVERY_RING, complete_rings
from gcpredict.molecules.tautomers import may_have_tautomers, usual_tautomer
from gcpredict.support.interrupts import keep_ctrl_c_from_rdkit

keep_ctrl_c_from_rdkit()

Mol: TypeAlias = Any
MAX_HEAVY_ATOMS = 500
MAX_STRUCTURE_LENGTH = 20_000
MAX_RINGS = 100
LABELS_IGNORED = "isotope labels are ignored; deuterium can shift the index by up to a unit per atom"
_SURELY_SMALL, _MOST_ATOMS = 80, 3 * MAX_HEAVY_ATOMS + 2
# Each ring threaded on a macrocycle doubles the ways round it, and RDKit lists them all.
_MOST_RINGS_WITH_A_MACROCYCLE, _MACROCYCLE = 9, 16
_NOT_SMILES = re.compile(r"[^A-Za-z0-9@+\-\[\]()=#$%/\\:.*]")
_PLAIN_SMILES = re.compile(rf"[BCNOPSFIbcnopslr0-9()=#/\\]{{1,{_SURELY_SMALL}}}")
_TWO_NITROGENS = re.compile("[Nn].*[Nn]")
_UNUSUAL_BOND = Chem.MolFromSmarts("*!-!=!#!:*")
_LONE_CHARGE = Chem.MolFromSmarts("[$([!+0;!-]),$([-]);!$([!+0;!-]~[-]);!$([-]~[!+0;!-])]")


class Structure(NamedTuple):
    """A molecule ready for the rules.

    `mol` has heavy atoms only and no isotope labels, and is the same for every spelling and tautomer. `labelled` is
    the molecule as the user gave it, and `source_atoms` its index of each atom of `mol`, or None where the two agree.
    `origin` says where a structure that was looked up came from. If it stands for a class of isomers, `others` are the
    SMILES of those that its interval must cover too.
    """

    mol: Mol
    labelled: Mol
    has_stereo: bool
    source_atoms: tuple[int, ...] | None = None
    warnings: tuple[str, ...] = ()
    origin: str = ""
    others: tuple[str, ...] = ()


def read_structure(source: object) -> Structure:
    """Read and check one structure. A Mol is copied, never changed. Call it under `quiet_rdkit`."""
    if isinstance(source, str):
        text = source.strip()
        if len(text) > MAX_STRUCTURE_LENGTH:
            raise StructureError(
                f"the structure has {len(text):,} characters; the limits are {MAX_STRUCTURE_LENGTH:,} "
                f"characters and {MAX_HEAVY_ATOMS} heavy atoms"
            )
        return _from_inchi(text) if text[:6].lower() == "inchi=" else _from_smiles(text)
    if isinstance(source, Chem.Mol):
        return _from_mol(source)
    if isinstance(source, Molblock):
        return _from_mol(read_molblock(source.text))
    if source is None or (isinstance(source, float) and source != source):
        raise StructureError("the structure is empty")
    raise StructureError(f"a structure is a SMILES, an InChI or an RDKit Mol, not {type(source).__name__}")


def read_plain_smiles(sources: Sequence[object]) -> list[Structure | None]:
    """`read_structure` of each short, valid SMILES without brackets, and None for any other source.

    RDKit parses faster when no other work comes between one molecule and the next.
    """
    texts = [each if type(each) is str and _PLAIN_SMILES.fullmatch(each) else "" for each in sources]
    mols = [Chem.MolFromSmiles(text) if text else None for text in texts]
    return [None if mol is None else _from_parsed(text, mol) for text, mol in zip(texts, mols, strict=True)]


def first_that_reads(sources: Iterable[object]) -> Structure:
    """If none does, the first one's error is raised."""
    errors = []
    for source in sources:
        try:
            return read_structure(source)
        except StructureError as error:
            errors.append(error)
    raise errors[0] if errors else StructureError("the structure is empty")


def canonical_smiles(structure: Structure) -> tuple[str, tuple[int, ...]]:
    """The canonical SMILES, with its labels, and the input's number for each atom in it."""
    numbered = Chem.Mol(structure.labelled)
    numbers = list(range(numbered.GetNumAtoms()))
    if structure.source_atoms:
        for atom in numbered.GetAtoms():
            atom.SetIntProp("number", atom.GetIdx())
        with quiet_rdkit():
            numbered = Chem.RemoveHs(numbered)
        numbers = [atom.GetIntProp("number") for atom in numbered.GetAtoms()]
    smiles = Chem.MolToSmiles(numbered)
    written = re.findall(r"\d+", numbered.GetProp("_smilesAtomOutputOrder"))
    return smiles, tuple([numbers[int(atom)] for atom in written])


def within_limits(smiles: str) -> Mol | None:
    """None if the SMILES is not valid. Raises StructureError before ring perception can hang or crash on a huge one."""
    if len(smiles) > MAX_STRUCTURE_LENGTH:
        raise StructureError(f"the molecule has thousands of atoms; the limit is {MAX_HEAVY_ATOMS} heavy atoms")
    if len(smiles) > _SURELY_SMALL and (draft := Chem.MolFromSmiles(smiles, sanitize=False)):
        _check_size(draft)
    return Chem.MolFromSmiles(smiles)


def _from_smiles(text: str) -> Structure:
    if not text:
        raise StructureError("the structure is empty")
    if stray := _NOT_SMILES.search(text):
        raise StructureError(_stray_character(text, stray.start()))
    mol = within_limits(text)
    if mol is None:
        raise StructureError(_why_invalid(text))
    return _from_parsed(text, mol)


def _from_parsed(text: str, mol: Mol) -> Structure:
    has_stereo = "@" in text or "/" in text or "\\" in text
    # Charges, radicals and isotopes all need brackets.
    if "." in text or "*" in text or "$" in text or ("[" in text and mol.HasSubstructMatch(_unusual_atom())):
        return _scrutinise(mol, has_stereo)
    return Structure(_settled(mol, bool(_TWO_NITROGENS.search(text))), mol, has_stereo)


def _settled(mol: Mol, look_for_tautomers: bool = True) -> Mol:
    """The molecule with nothing left that depends on how it was written."""
    if look_for_tautomers and may_have_tautomers(mol):
        mol = usual_tautomer(mol)
    if not LISTS_EVERY_RING:
        complete_rings(mol)
    return mol


def _from_inchi(text: str) -> Structure:
    if stray := re.search(r"[^!-~]", text):
        raise StructureError(_stray_character(text, stray.start()))
    if (size := heavy_atoms_of(text)) > MAX_HEAVY_ATOMS:
        raise _too_large(size)
    mol = _sanitised_copy(read_inchi(text))
    check_whole(text, mol)
    # Only with this layer does an InChI say which tautomer it is.
    if "/f" not in text:
        mol = normal_form(mol, "inchi")
    # An InChI has no atom order that a user could follow, so atoms are numbered as in the reported SMILES.
    return _from_smiles(Chem.MolToSmiles(Chem.RemoveHs(mol)))


def _from_mol(source: Mol) -> Structure:
    _check_size(source)
    mol = _sanitised_copy(with_groups_expanded(source))
    # Readers leave double-bond geometry either as flags or as bond directions, and cleaning keeps only the latter.
    Chem.AssignStereochemistry(mol, cleanIt=False, force=True)
    Chem.SetDoubleBondNeighborDirections(mol)
    # Coordinates and wedges also mark atoms that are no stereocentres.
    Chem.AssignStereochemistry(mol, cleanIt=True, force=True)
    return _scrutinise(mol, has_stereo=True)


def _sanitised_copy(source: Mol) -> Mol:
    _check_size(source)
    mol = Chem.Mol(source)
    try:
        Chem.SanitizeMol(mol)
    except (ValueError, RuntimeError) as error:
        raise StructureError(f"the molecule is not chemically valid: {error}") from None
    return mol


def _check_size(mol: Mol) -> None:
    if (size := mol.GetNumHeavyAtoms()) > MAX_HEAVY_ATOMS:
        raise _too_large(size)
    # Wildcards are not heavy, and loose atoms would hide rings from a count of bonds.
    if (atoms := mol.GetNumAtoms()) > _MOST_ATOMS:
        raise StructureError(f"the molecule has {atoms:,} atoms; the limit is {_MOST_ATOMS:,}")
    if (rings := mol.GetNumBonds() - atoms + len(Chem.GetMolFrags(mol))) > MAX_RINGS:
        raise StructureError(f"the molecule has {rings:,} rings; the limit is {MAX_RINGS}")
    if rings > _MOST_RINGS_WITH_A_MACROCYCLE and max(map(len, Chem.GetSSSR(Chem.Mol(mol)))) >= _MACROCYCLE:
        raise StructureError(
            f"the molecule has a macrocycle among {rings} rings; the limit for that is {_MOST_RINGS_WITH_A_MACROCYCLE}"
        )


def _too_large(size: int) -> StructureError:
    return StructureError(f"the molecule has {size:,} heavy atoms; the limit is {MAX_HEAVY_ATOMS}")


def _scrutinise(labelled: Mol, has_stereo: bool) -> Structure:
    """Refuse what is not one neutral molecule, and strip hydrogens and labels from what is."""
    if (parts := len(Chem.GetMolFrags(labelled))) > 1:
        raise StructureError(f"this is a salt or mixture of {parts} parts; give one neutral molecule")
    if wildcards := _atoms_where(labelled, rdqueries.AtomNumEqualsQueryAtom(0)):
        raise StructureError(f"wildcard {atom_list(wildcards)}: give a complete structure")
    if not labelled.GetNumHeavyAtoms():
        raise StructureError("the structure has no heavy atoms")
    if charge := Chem.GetFormalCharge(labelled):
        raise StructureError(f"this is an ion (charge {charge:+d}); give the neutral molecule")
    mol = normal_form(labelled, "any")
    if radicals := _atoms_where(mol, rdqueries.NumRadicalElectronsGreaterQueryAtom(0)):
        raise StructureError(f"this is a radical ({atom_list(radicals)}); check the hydrogens in brackets")
    if labelled.HasSubstructMatch(_UNUSUAL_BOND):
        raise StructureError("the molecule has a bond that is not single, double, triple or aromatic")
    if charged := [atom for (atom,) in mol.GetSubstructMatches(_LONE_CHARGE)]:
        raise StructureError(f"this is a zwitterion ({atom_list(charged)}); give the uncharged form")

    isotopes = _atoms_where(mol, rdqueries.IsotopeGreaterQueryAtom(0))
    if not isotopes and mol.GetNumAtoms() == mol.GetNumHeavyAtoms():
        return Structure(_settled(mol), labelled, has_stereo)
    heavy = tuple(atom.GetIdx() for atom in mol.GetAtoms() if atom.GetAtomicNum() > 1)
    warnings: tuple[str, ...] = ()
    if not set(isotopes) <= set(heavy):
        warnings = (LABELS_IGNORED,)
    mol = Chem.Mol(mol)
    for index in isotopes:
        mol.GetAtomWithIdx(index).SetIsotope(0)
    return Structure(_settled(Chem.RemoveAllHs(mol)), labelled, has_stereo, heavy, warnings)


def _atoms_where(mol: Mol, query: Any) -> list[int]:
    found = mol.GetAtomsMatchingQuery(query)
    return [atom.GetIdx() for atom in found] if len(found) else []


@cache
def _unusual_atom() -> Mol:
    """One query for everything that `_scrutinise` looks at; a nitro group is common and needs nothing."""
    query = Chem.MolFromSmarts("[#0,#1,!+0&!$([N+]([O-])(=O)[+0])&!$([O-][N+]=O)]")
    for extra in (rdqueries.NumRadicalElectronsGreaterQueryAtom(0), rdqueries.IsotopeGreaterQueryAtom(0)):
        query.GetAtomWithIdx(0).ExpandQuery(extra, Chem.CompositeQueryType.COMPOSITE_OR)
    return query


def _stray_character(text: str, position: int) -> str:
    character = text[position]
    if not character.isascii():
        name = unicodedata.name(character, f"U+{ord(character):04X}")
        return f"non-ASCII character {excerpt(character)} ({name}) at position {position + 1}; retype it"
    if character.isspace():
        return f"unexpected text after the structure: {excerpt(text[position:].strip())}"
    return f"{excerpt(character)} at position {position + 1} does not belong in a SMILES"


def _why_invalid(text: str) -> str:
    if draft := Chem.MolFromSmiles(text, sanitize=False):
        problems = Chem.DetectChemistryProblems(draft)
        cause = problems[0].Message().strip() if problems else "its bonds are impossible"
    elif text.count("(") != text.count(")") or text.count("[") != text.count("]"):
        cause = "its brackets do not pair up"
    elif re.fullmatch(r"[A-Z]{14}-[A-Z]{10}-[A-Z]", text):
        cause = "it is an InChIKey, which does not hold the structure"
    elif unknown := re.search(r"(?<!C)l|(?<!B)r|[^\W\dBCNOPSFIbcnopslr]", re.sub(r"\[.*?\]", "*", text)):
        cause = f"{excerpt(unknown.group())} is not an atom"
    else:
        cause = "check its ring numbers, bonds and bracketed atoms"
    return f"{excerpt(text)} is not a valid SMILES: {cause}"
