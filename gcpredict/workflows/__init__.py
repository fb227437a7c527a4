"""What each command does with a file, for Python callers: paths and plain options in, a result out.

A command's flags are its function's keywords. `columns` maps a role to a column, as `--role` does.
"""

from typing import TYPE_CHECKING

from gcpredict.support.lazy import lazy_names

if TYPE_CHECKING:
    from gcpredict.workflows.batch import batch_file
    from gcpredict.workflows.compile import compile_file
    from gcpredict.workflows.deadtime import estimate_dead_time
    from gcpredict.workflows.fit import fit_file
    from gcpredict.workflows.index import index_file
    from gcpredict.workflows.peaks import peaks_file
    from gcpredict.workflows.rank import rank_file
    from gcpredict.workflows.simulate import simulate_file
    from gcpredict.workflows.study import study_files
    from gcpredict.workflows.validate import validate_file

__all__ = [
    "batch_file",
    "compile_file",
    "estimate_dead_time",
    "fit_file",
    "index_file",
    "peaks_file",
    "rank_file",
    "simulate_file",
    "study_files",
    "validate_file",
]
_HOMES = {name: name.removesuffix("_file") for name in __all__} | {
    "estimate_dead_time": "deadtime",
    "study_files": "study",
}

if not TYPE_CHECKING:
    __getattr__ = lazy_names(__name__, _HOMES, needs_rdkit=True)
    __dir__ = __all__.copy
