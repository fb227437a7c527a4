"""Open a page that predicts, checks library hits and plans runs. It is served to this computer only.

  gcpredict serve
  gcpredict serve --port 8800 --no-browser

Stop it with Ctrl-C.
"""

from argparse import ArgumentParser, Namespace
from importlib.util import find_spec

from gcpredict.cli.console import ALL_DONE, say
from gcpredict.errors import GCPredictError


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--port", type=int, metavar="N", help="(default: 8765, or any that is free)")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")


def run(arguments: Namespace) -> int:
    if not (find_spec("starlette") and find_spec("uvicorn")):
        raise GCPredictError('the page needs the web extra: in a clone, run pip install ".[web]" or ".[all]"')
    from gcpredict.web.server import serve

    serve(arguments.port, not arguments.no_browser, _announce)
    return ALL_DONE


def _announce(address: str) -> None:
    print(address, flush=True)
    say("serve", "the page is at that address; Ctrl-C stops it")
