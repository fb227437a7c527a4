"""Measured indices by compound and independent source, with how far each source is to be believed."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median

from rdkit import Chem

from gcpredict.errors import StructureError
from gcpredict.molecules.description import Description
from gcpredict.molecules.identify import look_up
from gcpredict.molecules.identity import Identity, is_n_alkane
from gcpredict.molecules.names.candidate import TABLE as NAMES_TABLE
from gcpredict.molecules.names.table import of_skeleton
from gcpredict.molecules.rdkit_log import quiet_rdkit
from gcpredict.molecules.structures import first_that_reads, read_structure
from gcpredict.prediction.familiar import compound_of
from gcpredict.resources import table_rows
from gcpredict.training.rows import Record, read_records

_SETS, _ANY_OTHER_SET = "familiar/sets.tsv", "other"
# In compounds: a source's own offset and scatter are believed by half at this many.
_DOUBT = 6.0
# Many papers print the literature's index, and so agree better than they measured.
_LEAST_SCATTER = 0.7
_MEDIAN_OF_T = 0.765


@dataclass
class Source:
    """A paper or a laboratory on one family. Scatters are multiples of the family's usual one; `offset` is in units."""

    name: str
    set_scatter: float
    misnamed: float
    scatter: float
    offset: float = 0.0


@dataclass
class Report:
    """What one source gives for one structure. Several values are often isomers that the structure leaves open.

    It `is_unstated` if the data's structure has no stereochemistry, whatever the name adds.
    """

    source: Source
    is_unstated: bool
    values: list[float] = field(default_factory=list)

    @property
    def ri(self) -> float:
        return median(self.values)


@dataclass
class Compound:
    """A structure and its mirror image on one family. `smiles` is its commonest spelling."""

    family: str
    identity: Identity
    smiles: str
    fold: int
    reports: list[Report]


def read_compounds(folder: Path) -> list[Compound]:
    """Without the n-alkanes, which are exact."""
    sets = {row["set"]: row for row in table_rows(_SETS)}
    sources: dict[tuple[str, str], Source] = {}
    reports: dict[tuple[str, Identity], dict[str, Report]] = {}
    records: dict[tuple[str, Identity], list[Record]] = {}
    for record in _as_named(_records(folder / "retention_indices.csv")):
        trust = sets.get(record["set"], sets[_ANY_OTHER_SET])
        if not trust["scatter"]:
            continue
        named = re.search(trust["source"], record["source"])
        name, scatter = (named and named[0]) or record["set"], float(trust["scatter"])
        source = sources.setdefault((record["phase"], name), Source(name, scatter, float(trust["misnamed"]), scatter))
        key = (record["phase"], compound_of(record["named"]))
        report = Report(source, is_unstated=not compound_of(record["smiles"]).stereo)
        reports.setdefault(key, {}).setdefault(name, report).values.append(float(record["ri"]))
        records.setdefault(key, []).append(record)
    compounds = []
    for (family, identity), same in records.items():
        spellings = [record["named"] for record in same]
        smiles = max(sorted(set(spellings)), key=spellings.count)
        by_source = list(reports[family, identity].values())
        compounds.append(Compound(family, identity, smiles, int(same[0]["fold"]), by_source))
    return compounds


def judge_sources(compounds: Iterable[Compound], usual_scale: float) -> None:
    """Set each source's offset and scatter from the compounds of one family that it shares with others."""
    sources: dict[str, Source] = {}
    residuals: dict[str, list[float]] = {}
    for compound in compounds:
        values = [report.ri for report in compound.reports]
        for report in compound.reports if len(values) > 2 else ():
            others = [each.ri for each in compound.reports if each is not report]
            sources[report.source.name] = report.source
            residuals.setdefault(report.source.name, []).append(report.ri - median(others))
    for name, source in sources.items():
        belief = len(residuals[name]) / (len(residuals[name]) + _DOUBT)
        source.offset = belief * median(residuals[name])
        seen = median(abs(each - source.offset) for each in residuals[name]) / _MEDIAN_OF_T / usual_scale
        source.scatter = max(belief * seen + (1 - belief) * source.set_scatter, _LEAST_SCATTER * source.set_scatter)


def _as_named(records: list[Record]) -> list[Record]:
    """The data's structures often lack the configuration that tells α-copaene from α-ylangene; their names have it.

    Only the project's own table of names is believed, so that the fit does not depend on which extras are installed.
    """
    names = sorted({record["name"] for record in records if of_skeleton(record["skeleton"])})
    stated = {}
    with quiet_rdkit():
        for name, found in zip(names, look_up([Description(name=name) for name in names]), strict=True):
            if isinstance(found, Description) and found.origin.endswith(NAMES_TABLE):
                stated[name] = Chem.MolToSmiles(first_that_reads(found.structures).mol)
    named = []
    for record in records:
        smiles = stated.get(record["name"], record["smiles"])
        identity = compound_of(smiles)
        is_better = identity.stereo and identity.skeleton == compound_of(record["smiles"]).skeleton
        named.append(record | {"named": smiles if is_better else record["smiles"]})
    return named


def _records(path: Path) -> list[Record]:
    """The rows, each with the SMILES of the form that is predicted."""
    records = [record for record in read_records(path) if not is_n_alkane(record["smiles"])]
    usual = {}
    with quiet_rdkit():
        for smiles in {record["smiles"] for record in records}:
            try:
                structure = read_structure(smiles)
            except StructureError:
                continue
            if not any(atom.GetIsotope() for atom in structure.labelled.GetAtoms()):
                usual[smiles] = Chem.MolToSmiles(structure.mol)
    return [record | {"smiles": usual[record["smiles"]]} for record in records if record["smiles"] in usual]
