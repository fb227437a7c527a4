"""The derivative that GC-MS users measure, from the parent structure that they hold."""

import re
from dataclasses import dataclass, field
from functools import cache

from rdkit import Chem
from rdkit.Chem.rdMolDescriptors import CalcMolFormula

from gcpredict.errors import ConditionsError, StructureError, excerpt
from gcpredict.molecules.derivatives import reactions
from gcpredict.molecules.derivatives.declarations import METHOXIME, TBDMS, TMS, Declared, Groups, total
from gcpredict.molecules.derivatives.reactions import Step, all_steps, count_of, is_usual, next_step, pattern_of
from gcpredict.molecules.structures import Mol, Structure, read_structure
from gcpredict.resources import table_rows

# These put their groups, in this order, on every usual site. The others are in tables/derivatives/reagents.tsv.
_PROTOCOLS = {"meox-tms": (METHOXIME, TMS), "tbdms": (TBDMS,)}
REAGENTS = ("tms", "tms+nh", *_PROTOCOLS)
_ACID, _METHYL_ESTER, _SILICON = "[OH]C=O", "[CH3]OC=O", "[Si]"


@dataclass
class _Flask:
    """A molecule on its way to being a derivative."""

    mol: Mol
    has_reacted: bool = False
    warnings: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, structure: Structure) -> "_Flask":
        """Atoms are put in canonical order, so that a choice between like sites does not follow the spelling."""
        ranks = list(Chem.CanonicalRankAtoms(structure.mol))
        return cls(Chem.RenumberAtoms(structure.mol, sorted(range(len(ranks)), key=ranks.__getitem__)))

    def take(self, steps: list[Step]) -> None:
        if steps:
            self.mol, self.has_reacted = steps[-1].product, True

    def substitute(self, groups: list[tuple[int, str]]) -> None:
        if groups:
            self.mol, self.has_reacted = reactions.substituted(self.mol, groups), True

    def result(self, parent: Structure) -> Structure:
        """The parent itself if nothing reacted. Otherwise atoms are numbered as in the product's canonical SMILES."""
        product = read_structure(Chem.MolToSmiles(self.mol)) if self.has_reacted else parent
        return product._replace(warnings=(*parent.warnings, *self.warnings), origin=parent.origin)


def check_reagent(reagent: str) -> None:
    if not isinstance(reagent, str) or reagent.lower() not in REAGENTS:
        raise ConditionsError(f"the derivative is one of {', '.join(REAGENTS)}, not {excerpt(reagent)}")


def derivative_of(parent: Structure, reagent: str) -> Structure:
    """The main product of a reagent."""
    reagent = reagent.lower()
    if reagent not in _PROTOCOLS:
        flask = _Flask(parent.mol)
        rules = _simple_reagents()[reagent]
        flask.substitute([(match[0], adds) for site, adds in rules for match in parent.mol.GetSubstructMatches(site)])
        return flask.result(parent)
    flask = _Flask.of(parent)
    for group in _PROTOCOLS[reagent]:
        flask.take(steps := all_steps(flask.mol, group, is_usual(group)))
        if any(step.site.linkage == "N" for step in steps):
            flask.warnings.append(
                f"this is the usual derivative, with {count_of(flask.mol, group)} {group}; "
                "N–H groups can give further peaks with more or fewer"
            )
    return flask.result(parent)


def as_declared(structure: Structure, declared: Declared, derivatize: str | None = None) -> Structure:
    """The declared derivative, from its parent or from itself. Raises StructureError if it cannot be built.

    `derivatize` is the laboratory's reagent. It fills in what a bare "TMS" leaves unsaid, and goes on to silylate a
    record that states no silyl group, such as a methyl ester.
    """
    if declared.problem:
        if declared.formula == CalcMolFormula(structure.mol) or _has(structure.mol, _SILICON):
            return structure
        raise StructureError(f"{declared.problem}; give the derivative's own structure")
    for other in declared.others:
        if not _has(structure.mol, _other_groups()[other]):
            raise StructureError(f"the record's {other} derivative cannot be built; give its own structure")

    flask = _Flask.of(structure)
    if declared.methyl_ester and not _has(flask.mol, _METHYL_ESTER):
        flask.substitute([(match[0], "C") for match in flask.mol.GetSubstructMatches(pattern_of(_ACID))])
    is_bare = declared.silyls == (Groups(TMS, None),) and not declared.usually_one and not _has(flask.mol, _SILICON)
    if is_bare and not declared.oximes and (oximation := all_steps(flask.mol, METHOXIME, is_usual(METHOXIME))):
        if derivatize and METHOXIME in _PROTOCOLS.get(derivatize.lower(), ()):
            flask.take(oximation)
        else:
            flask.warnings.append("the record states no methoxime; if there is one, use --derivatize meox-tms")
    _add_oximes(flask, declared)
    for group in (TBDMS, TMS):
        _add_silyls(flask, declared, group)
    product = flask.result(structure)
    is_finished = declared.silyls or declared.within_name
    return derivative_of(product, derivatize) if derivatize and not is_finished else product


def _add_oximes(flask: _Flask, declared: Declared) -> None:
    if not declared.oximes:
        return
    group, wanted = declared.oximes[0].group, total(declared.oximes)
    if wanted is not None:
        _fill(flask, group, wanted + _within_name(declared, group))
    elif not count_of(flask.mol, group):
        # A protocol's name, such as MO-TMS, is also given to compounds that have no carbonyl.
        flask.take(all_steps(flask.mol, group, is_usual(group)))
        if not declared.silyls:
            _fill(flask, group, 1)


def _add_silyls(flask: _Flask, declared: Declared, group: str) -> None:
    stated = tuple(each for each in declared.silyls if each.group == group)
    within_name, present = _within_name(declared, group), count_of(flask.mol, group)
    if not stated:
        # A systematic name is too hard to count for it to overrule a structure that has silicon.
        if within_name and not _has(flask.mol, _SILICON):
            _fill(flask, group, within_name)
        return
    at_least = within_name + sum(1 if each.number is None else each.number for each in stated)
    if present >= at_least and not within_name:
        if total(stated) not in (None, present):
            flask.warnings.append(f"the record states {total(stated)} {group}, but its structure has {present}")
        return

    in_formula = _silicon_in(declared.formula) if len({each.group for each in declared.silyls}) == 1 else 0
    for each in stated:
        if each.linkage:
            _link(flask, each, limit=in_formula or None)
    if total(stated) is not None:
        _fill(flask, group, at_least)
    elif in_formula:
        other_silicon = len(flask.mol.GetSubstructMatches(pattern_of(_SILICON))) - count_of(flask.mol, group)
        _fill(flask, group, in_formula - other_silicon)
    else:
        is_bare = any(each.number is None and not each.linkage for each in stated)
        if is_bare and not declared.usually_one:
            flask.take(all_steps(flask.mol, group, is_usual(group)))
        # With nothing to silylate, "n TMS" only names the protocol.
        if not is_bare or declared.usually_one:
            _fill(flask, group, at_least)
        made = count_of(flask.mol, group)
        if made > at_least or next_step(flask.mol, group, is_usual(group)):
            flask.warnings.append(f"the record does not state how many {group} groups there are; {made} taken")


def _link(flask: _Flask, stated: Groups, limit: int | None) -> None:
    """Place the groups that a name calls esters, ethers or N-silyl, as far as there are such sites."""
    usual = is_usual(stated.group)

    def allowed(site: reactions.Site) -> bool:
        return site.linkage == stated.linkage and (usual(site) or site.linkage == "N")

    steps = all_steps(flask.mol, stated.group, allowed)
    wanted = limit if stated.number is None else stated.number
    if wanted is not None:
        steps = steps[: max(wanted - reactions.silyls_linked_by(flask.mol, stated.linkage), 0)]
    _take_in_doubt(flask, steps, stated.group)


def _fill(flask: _Flask, group: str, wanted: int) -> None:
    """Add groups until there are this many."""
    steps, mol = [], flask.mol
    for present in range(count_of(mol, group), wanted):
        if (step := next_step(mol, group)) is None:
            raise StructureError(f"the record states {wanted} {group}, but its structure has room for {present}")
        steps.append(step)
        mol = step.product
    _take_in_doubt(flask, steps, group)


def _take_in_doubt(flask: _Flask, steps: list[Step], group: str) -> None:
    flask.take(steps)
    warning = f"the record does not say where its {group} groups are; the most reactive sites were taken"
    if steps and warning not in flask.warnings and reactions.was_a_guess(steps[-1], group):
        flask.warnings.append(warning)


def _within_name(declared: Declared, group: str) -> int:
    return sum(each.number or 0 for each in declared.within_name if each.group == group)


def _silicon_in(formula: str) -> int:
    found = re.search(r"Si ?(\d{0,2})", formula)
    return int(found[1] or 1) if found else 0


def _has(mol: Mol, smarts: str) -> bool:
    return mol.HasSubstructMatch(pattern_of(smarts))


@cache
def _other_groups() -> dict[str, str]:
    return {row["derivative"]: row["smarts"] for row in table_rows("derivatives/others.tsv")}


@cache
def _simple_reagents() -> dict[str, list[tuple[Mol, str]]]:
    reagents: dict[str, list[tuple[Mol, str]]] = {}
    for row in table_rows("derivatives/reagents.tsv"):
        for name in row["reagent"].split():
            reagents.setdefault(name, []).append((pattern_of(row["smarts"]), row["adds"]))
    return reagents
