"""The command line. Each command is a module with `add_arguments` and `run`, imported only when it is used."""

import argparse
import atexit
import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from gcpredict import __version__
from gcpredict.cli.console import NOTHING_DONE, prepare_streams, say
from gcpredict.cli.repeats import StoreOnce
from gcpredict.errors import GCPredictError
from gcpredict.support.interrupts import own_ctrl_c, stoppable
from gcpredict.support.output import is_closed_pipe

COMMANDS = {
    "predict": "retention indices and their sums (the default)",
    "batch": "add predictions to a file of structures or names",
    "serve": "open a page for all this in your browser",
    "phases": "list the phases, with their data and accuracy",
    "validate": "compare predictions with measurements",
    "fit": "fit the general model to your own column",
    "derive": "a new Cha and Lee factor from a reference compound",
    "index": "peak times to retention indices, or back",
    "rank": "check library hits against the measured index",
    "study": "many runs to one table of compounds by samples",
    "simulate": "the chromatogram to expect from some structures",
    "deadtime": "the dead time of a column",
    "peaks": "k, alpha, plates, resolution and RSD of isothermal peaks",
    "compile": "link isothermal runs through their shared compounds",
}
_INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, and return the exit status: 0 all done, 1 some inputs failed, 2 nothing done."""
    words = list(sys.argv[1:] if argv is None else argv)
    if argv is None:
        # In a process this short, collecting among RDKit's and NumPy's modules is a sixth of the time.
        gc.set_threshold(200_000)
        atexit.register(gc.freeze)
    prepare_streams()
    # The matrices here are small: BLAS threads only slow the start, and would compete with --jobs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "2" if words[:1] == ["fit"] else "1")
    try:
        with stoppable():
            if argv is None:
                own_ctrl_c()
            status = _dispatch(words)
            sys.stdout.flush()
    except GCPredictError as error:
        say("error", error)
        return NOTHING_DONE
    except MemoryError:
        say("error", "out of memory; split the file, or use fewer --jobs")
        return NOTHING_DONE
    except KeyboardInterrupt:
        say("error", "interrupted")
        return _INTERRUPTED
    except OSError as error:
        has_reader_left = is_closed_pipe(error)
        # Python would report the same failure again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if has_reader_left:
            return 0
        say("error", error.strerror or error)
        return NOTHING_DONE
    return status


def _dispatch(words: list[str]) -> int:
    named = bool(words) and words[0] in COMMANDS
    name = words.pop(0) if named else "predict"
    command = import_module(f"gcpredict.cli.{name}")
    listing = "\n".join(f"  {each:<10}{purpose}" for each, purpose in COMMANDS.items())
    parser = argparse.ArgumentParser(
        prog=f"gcpredict {name}" if named else "gcpredict",
        description=command.__doc__,
        epilog=None if named else f"commands (gcpredict COMMAND --help):\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.register("action", None, StoreOnce)
    parser.register("action", "store", StoreOnce)
    command.add_arguments(parser)
    if not named:
        parser.add_argument("--version", action="version", version=f"gcpredict {__version__}")
        if not words:
            parser.print_help(sys.stderr)
            return NOTHING_DONE
    return command.run(parser.parse_intermixed_args(words))
