"""The command line of a fit that writes one table."""

import argparse
import sys
from collections.abc import Callable
from pathlib import Path

from gcpredict.errors import GCPredictError
from gcpredict.resources import TABLES
from gcpredict.support.output import atomic_output


def refit_table(table: str, data_file: str, fitted_text: Callable[[Path], str], description: str | None) -> int:
    """`fitted_text` is given the folder that has the `data_file`. Returns the exit status."""
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path, help=f"the folder with {data_file}")
    parser.add_argument("--tables", type=Path, default=TABLES, help="where to write (default: the package's tables)")
    arguments = parser.parse_args()
    try:
        text = fitted_text(arguments.data)
        with atomic_output(arguments.tables / table) as stream:
            stream.write(text.encode())
    except GCPredictError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    return 0
