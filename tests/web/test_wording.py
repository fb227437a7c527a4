import ast
import re

import pytest

from gcpredict.web.report import STATIC
from gcpredict.web.wording import LABELS, for_the_page, in_page_terms


@pytest.mark.parametrize(
    ("message", "shown"),
    [
        ("no index. Give --ladder or --ri", "no index. Give “Alkane ladder” or “Measured index”"),
        ("it is ambiguous. Choose it with --role time=NAME", "it is ambiguous. Choose it with “How the file was read”"),
        ("the new ones are ri_2; --overwrite replaces the old ones instead", "the new ones are ri_2"),
        ("--dead-time must be positive", "“dead time” must be positive"),
        ("'--ladder' is not a known name, nor is a--b", "'--ladder' is not a known name, nor is a--b"),
    ],
)
def test_a_flag_becomes_the_pages_own_field(message, shown):
    assert in_page_terms(message) == shown


def test_only_messages_are_reworded():
    reply = {"peaks": [{"name": "see --scale", "note": "see --scale"}]}
    assert for_the_page(reply) == {"peaks": [{"name": "see --scale", "note": "see “Index scale”"}]}


def test_every_label_is_on_the_page():
    page = (STATIC / "index.html").read_text(encoding="utf-8") + (STATIC / "panels.js").read_text(encoding="utf-8")
    assert [label for label in LABELS.values() if label not in page] == []


def test_no_message_in_the_package_keeps_a_flag():
    package = STATIC.parents[1]
    sources = [path for path in package.rglob("*.py") if path.relative_to(package).parts[0] not in ("cli", "web")]
    nodes = [node for path in sources for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))]
    docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
    texts = [node.value for node in nodes if isinstance(node, ast.Constant) and node not in docstrings]
    flagged = [text for text in texts if isinstance(text, str) and re.search("--[a-z]{2}", text)]
    assert flagged
    assert [text for text in flagged if re.search("--[a-z]{2}", in_page_terms(text))] == []
