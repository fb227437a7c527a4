"""A structure that a name, CAS number or InChIKey may stand for."""

from dataclasses import dataclass
from enum import Enum

from rdkit import Chem

from gcpredict.molecules.structures import Mol

OWN_NAMES = "in your library"
TABLE = "in gcpredict's table"
RULES = "by gcpredict's rules"
DICTIONARY = "in the chemicals package"
OPSIN = "read by OPSIN"
FOR_A_CUT_NAME = ", for a name that was cut short"
CHECK_STRUCTURE = "check the structure"
OPEN_POSITIONS = "does not say which isomer it is"


class Trust(Enum):
    SURE = "used as it is"
    WEAK = "used with a warning, and dropped where something surer disagrees"
    PARTIAL = "read from a part of the name; a formula, CAS number or InChIKey must confirm it"
    ISOMER = "one of the isomers that the name leaves open; a CAS number or InChIKey must say which"


@dataclass(frozen=True)
class Candidate:
    """`doubt` says why it is not sure, as words that follow the name in a message.

    `guess` is a warning that holds until something else in the record bears the reading out. `others` are the SMILES of
    the other isomers that a class of compounds stands for.
    """

    mol: Mol
    route: str
    trust: Trust = Trust.SURE
    doubt: str = ""
    warnings: tuple[str, ...] = ()
    guess: str = ""
    lost_stereo: bool = False
    either_hand: bool = False
    others: tuple[str, ...] = ()

    @property
    def smiles(self) -> str:
        return Chem.MolToSmiles(self.mol)
