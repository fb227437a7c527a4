"""Keep RDKit's log quiet while we work, and leave it as the host program set it."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from rdkit import rdBase

_lock = threading.Lock()
_blocks: list[Any] = []


@contextmanager
def quiet_rdkit() -> Iterator[None]:
    """The log is process-wide, so overlapping threads share one block and the last to leave lifts it."""
    with _lock:
        _blocks.append(_blocks[0] if _blocks else rdBase.BlockLogs())
    try:
        yield
    finally:
        with _lock:
            _blocks.pop()
