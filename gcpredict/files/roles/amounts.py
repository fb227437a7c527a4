"""What a column of amounts measures."""

import re
from enum import IntEnum

from gcpredict.files.table import Table

_SHARE = re.compile(r"%|percent|\bpct\b|\brel(\b|ative)", re.IGNORECASE)
_HEIGHT = re.compile(r"heig[ht]{2}|intensity|base peak(?! area)", re.IGNORECASE)


class AmountKind(IntEnum):
    """Best first. A SHARE is relative to its own run, so it cannot be compared with a blank's."""

    AREA = 0
    SHARE = 1
    HEIGHT = 2


def amount_kind(table: Table, column: int) -> AmountKind:
    heading = table.header[column].replace("_", " ")
    if _SHARE.search(heading) or table.share_of(column, lambda text: text.endswith("%")) > 0.5:
        return AmountKind.SHARE
    return AmountKind.HEIGHT if _HEIGHT.search(heading) else AmountKind.AREA
