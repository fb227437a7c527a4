"""What each command does with a file, for Python callers: paths and plain options in, a result out.

A command's flags are its function's keywords. `columns` maps a role to a column, as `--role` does.
"""

from typing import TYPE_CHECKING

from gcpredict.support.lazy import lazy_names

if TYPE_CHECKING:
    from gcpredict.workflows.batch import batch_file
    from gcpredict.workflows.fit import fit_file
    from gcpredict.workflows.index import index_file
    from gcpredict.workflows.rank import rank_file
    from gcpredict.workflows.validate import validate_file

__all__ = ["batch_file", "fit_file", "index_file", "rank_file", "validate_file"]

if not TYPE_CHECKING:
    __getattr__ = lazy_names(__name__, {name: name.removesuffix("_file") for name in __all__})
    __dir__ = __all__.copy
