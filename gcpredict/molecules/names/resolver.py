"""From what a record says to a structure."""

from gcpredict.errors import StructureError, excerpt
from gcpredict.molecules.derivatives import declared_derivative
from gcpredict.molecules.description import Description
from gcpredict.molecules.names import opsin
from gcpredict.molecules.names.own import OwnNames


def resolve(wanted: Description, own: OwnNames | None = None) -> Description:
    if own and (entry := own.find(wanted)):
        return wanted._replace(structures=entry.structures, origin="name, in your library")
    declared = declared_derivative(wanted.name, wanted.derivative)
    parsed = opsin.parse(declared.parent_name if declared else wanted.name)
    if not parsed.smiles or parsed.ambiguous:
        raise StructureError(f"the name {excerpt(wanted.name)} is not known")
    return wanted._replace(structures=(parsed.smiles,), origin="name, read by OPSIN")


def resolve_text(text: str, own: OwnNames | None, doubtful: bool) -> Description | None:
    return None if doubtful else resolve(Description(name=text.strip()), own)
