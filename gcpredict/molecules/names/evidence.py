"""Weigh a record's name, CAS number, InChIKey and formula against each other. A wrong structure is worse than none."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice

from rdkit import Chem

from gcpredict.errors import StructureError, excerpt
from gcpredict.molecules.derivatives.declarations import Declared
from gcpredict.molecules.names import stereo
from gcpredict.molecules.names.candidate import DICTIONARY, OWN_NAMES, Candidate, Trust
from gcpredict.molecules.names.comparison import has_inchikey, same_skeleton
from gcpredict.molecules.names.identifiers import formula_of, read_formula
from gcpredict.molecules.structures import Mol, read_structure

_MOST_CANDIDATES = 12


@dataclass(frozen=True)
class Witness:
    """A candidate that is one neutral molecule. `field` is what gave it, and `text` how the record wrote that.

    `forms` are the candidate and, if the record declares one, its derivative: libraries describe either.
    """

    field: str
    text: str
    candidate: Candidate
    forms: tuple[Mol, ...]

    @property
    def label(self) -> str:
        return f"the {self.field} {excerpt(self.text)}"

    @property
    def claim(self) -> str:
        return f"{self.label} is {excerpt(self.candidate.smiles, 80)[1:-1]} ({formula_of(self.candidate.mol)})"

    def against(self, other: "Witness") -> str:
        return f"{self.claim}, but {other.claim}"

    def agrees_with(self, other: "Witness") -> bool:
        return any(same_skeleton(mine, theirs) for mine in self.forms for theirs in other.forms)

    def is_isomer_of(self, other: "Witness") -> bool:
        return formula_of(self.forms[-1]) == formula_of(other.forms[-1])


class Evidence:
    """One record's checks. `refusals` gathers why candidates were no use: a salt, an ion, an unbuildable derivative."""

    def __init__(self, formula: str, inchikey: str, declared: Declared | None) -> None:
        self._formula, self._atoms = formula, read_formula(formula)
        self._inchikey, self._declared = inchikey, declared
        self.refusals: list[str] = []

    def witnesses(self, field: str, text: str, candidates: Iterable[Candidate]) -> Iterator[Witness]:
        for candidate in islice(candidates, _MOST_CANDIDATES):
            try:
                yield Witness(field, text, candidate, self._forms(candidate))
            except StructureError as error:
                self.refusals.append(f"the {field} {excerpt(text)} cannot be used: {error}")

    def _forms(self, candidate: Candidate) -> tuple[Mol, ...]:
        structure = read_structure(candidate.smiles)
        if self._declared is None:
            return (structure.mol,)
        from gcpredict.molecules.derivatives.building import as_declared

        return structure.mol, as_declared(structure, self._declared).mol

    def settle(self, named: Iterator[Witness], numbered: list[Witness]) -> Witness | None:
        """The first reading of the name that all else bears out, or else the CAS number's. Raises on a conflict."""
        fitting = [each for each in numbered if not self._objection(each)]
        binding = [each for each in numbered if each.candidate.trust is Trust.SURE]
        passed_over = []
        for name in named:
            if not self._objection(name):
                if number := next((each for each in numbered if name.agrees_with(each)), None):
                    return _joined(name, number)
                if not binding and self._stands_alone(name):
                    return self._confirmed(name)
            passed_over.append(name)

        if sure := next((each for each in passed_over if each.candidate.trust is Trust.SURE), None):
            raise StructureError(self._objection(sure) or sure.against(binding[0]))
        if binding and not fitting:
            raise StructureError(self._objection(binding[0]))
        isomers = [each for each in passed_over if each.candidate.trust is Trust.ISOMER]
        if fitting and (not isomers or any(map(fitting[0].is_isomer_of, isomers))):
            return self._confirmed(fitting[0])
        if isomers and binding:
            raise StructureError(isomers[0].against(binding[0]))
        if passed_over:
            first = passed_over[0]
            raise StructureError(self._objection(first) or f"{first.label} {first.candidate.doubt}")
        return None

    def _objection(self, witness: Witness) -> str:
        """What the formula or the InChIKey has against a structure."""
        if self._atoms and all(read_formula(formula_of(form)) != self._atoms for form in witness.forms):
            formulas = " or ".join(dict.fromkeys(map(formula_of, witness.forms)))
            return f"{witness.label} is {formulas}, but the record's formula is {excerpt(self._formula)[1:-1]}"
        if self._inchikey and not self._has_key(witness):
            return f"{witness.claim}, but the record's InChIKey {self._inchikey} is of another compound"
        return ""

    def _has_key(self, witness: Witness) -> bool:
        # The key of a labelled compound begins as that of the plain one.
        return any(has_inchikey(form, self._inchikey) for form in witness.forms)

    def _stands_alone(self, name: Witness) -> bool:
        trust = name.candidate.trust
        return trust in (Trust.SURE, Trust.WEAK) or bool(self._inchikey or (trust is Trust.PARTIAL and self._atoms))

    def _confirmed(self, witness: Witness) -> Witness:
        return _made_sure(witness) if self._inchikey or self._atoms else witness


def _made_sure(witness: Witness) -> Witness:
    return replace(witness, candidate=replace(witness.candidate, trust=Trust.SURE, guess=""))


def _joined(name: Witness, number: Witness) -> Witness:
    """Of two witnesses of one skeleton, the one that says more of its stereochemistry."""
    if name.candidate.trust is Trust.ISOMER or name.candidate.others:
        return _made_sure(number)
    name, number = _made_sure(name), _made_sure(number)
    named, numbered = name.candidate, number.candidate
    if named.route == OWN_NAMES or formula_of(named.mol) != formula_of(numbered.mol):
        return name
    # The dictionary's rows mix stereoisomers, so they cannot contradict.
    if DICTIONARY not in (named.route, numbered.route) and stereo.differ(named.mol, numbered.mol):
        warning = f"{number.label} is of another stereoisomer than the name; the name was followed"
        return replace(name, candidate=replace(name.candidate, warnings=(*named.warnings, warning)))
    gain = stereo.census(numbered.mol).specified - stereo.census(named.mol).specified
    if numbered.route == DICTIONARY:
        is_better = (
            gain > 0 and Chem.MolToSmiles(named.mol, isomericSmiles=False) == named.smiles and not named.lost_stereo
        )
    else:
        is_better = gain > 0 or (gain == 0 and named.route == DICTIONARY)
    return replace(number, candidate=replace(numbered, warnings=named.warnings)) if is_better else name
