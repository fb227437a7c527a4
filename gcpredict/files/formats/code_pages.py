"""Tell which legacy code page some bytes are in.

A peak table has only a few words outside ASCII, too few for a general detector. Each candidate decodes them, and the
one that gives the likeliest chemical names wins.
"""

import math
import re
import unicodedata
from functools import cache
from typing import NamedTuple

from gcpredict.resources import table_rows

WESTERN, DOS_GREEK = "cp1252", "cp437"
_GREEK = "cp1253"
_MOST_WORDS = 400
_WORD = re.compile(rb"[A-Za-z]?(?:[\x80-\xff][\x40-\x7e]?){1,60}[A-Za-z]?")
# NIST's software writes α, β, γ, δ, ε, ω and ± as DOS does, and always apart from other letters.
_DOS_GREEK = re.compile(rb"(?<![A-Za-z\x80-\xff])[\xe0\xe1\xe7\xea\xeb\xee\xf1](?=[-,)\]>'.])")
_DOS_GREEK_AFTER_HYPHEN = re.compile(rb"(?<=[A-Za-z]-)[\xe0\xe1\xe7\xea\xeb\xee](?![A-Za-z\x80-\xff])")
# The same letters from a Greek Windows. A lone α there is the byte of a DOS β, which is far more often met.
_WINDOWS_GREEK = re.compile(rb"(?<![A-Za-z\x80-\xff])[\xe1-\xe5\xf9](?=[-,)\]])")
_CYRILLIC_CONSONANTS = re.compile("[б-джзй-нп-тф-ъь]{4}")
_DOS_LOOKALIKES = str.maketrans("ßτΩ", "βγω")

_FREQUENT_SHARE = 0.7
# Natural logarithms of rough probabilities.
_ASCII = -3.5
_OTHER_LETTER, _OTHER_SIGN = -5.5, -9.0
_WIDE_SIGN, _RARE = -8.0, -15.0
_OUT_OF_PLACE, _SPACE_IN_IDEOGRAPHS = -5.0, -2.5


class CodePage(NamedTuple):
    encoding: str
    label: str
    bias: float = 0.0
    usual: range = range(0)
    frequent: frozenset[str] = frozenset()


def guess_code_page(text: bytes) -> CodePage:
    """The likeliest code page of bytes that are not UTF-8."""
    western = _code_pages()[0]
    runs = re.findall(rb"[\x80-\xff]+", text)
    # Exports are often UTF-8 with a few Windows bytes pasted in.
    if sum(len(run) for run in runs if _is_utf8(run)) > 0.7 * sum(map(len, runs)):
        return western
    if _DOS_GREEK_AFTER_HYPHEN.sub(b"", _DOS_GREEK.sub(b"", text)).isascii():
        return CodePage(DOS_GREEK, "DOS code page 437, with Greek letters as NIST writes them")
    if re.search(rb"[\xe2-\xe4]", text) and _WINDOWS_GREEK.sub(b"", text).isascii():
        return next(page for page in _code_pages() if page.encoding == _GREEK)
    words = list(dict.fromkeys(_WORD.findall(text)))[:_MOST_WORDS]
    spaces = min(len(re.findall(rb"[\x80-\xff] [\x80-\xff]", text)), len(words))

    def likelihood(page: CodePage) -> float:
        # Of the two-byte scripts, only Korean puts spaces between its words.
        spacing = _SPACE_IN_IDEOGRAPHS * spaces if page.usual and page.encoding != "cp949" else 0.0
        return page.bias + spacing + sum(_likelihood(word, page) for word in words)

    return max(_code_pages(), key=likelihood)


def with_greek_letters(text: str) -> str:
    """Code page 437 has no β, γ or ω, so NIST writes ß, τ and Ω for them."""
    return text.translate(_DOS_LOOKALIKES)


@cache
def _code_pages() -> list[CodePage]:
    pages = []
    for row in table_rows("files/code_pages.tsv"):
        first, _, last = row["usual"].partition("-")
        usual = range(int(first, 16), int(last, 16) + 1) if last else range(0)
        pages.append(CodePage(row["encoding"], row["label"], float(row["bias"]), usual, frozenset(row["frequent"])))
    return pages


def _is_utf8(run: bytes) -> bool:
    return run.decode("utf-8", "ignore").encode() == run


def _likelihood(word: bytes, page: CodePage) -> float:
    text = word.decode(page.encoding, "replace")
    total = sum(_character_likelihood(character, page) for character in text)
    return total + _OUT_OF_PLACE * _oddities(text, page)


def _character_likelihood(character: str, page: CodePage) -> float:
    if character.isascii():
        return _ASCII
    if character == "\ufffd":
        return 2 * _RARE
    if character.lower() in page.frequent or character in page.frequent:
        return math.log(_FREQUENT_SHARE / len(page.frequent)) - character.isupper()
    if not page.usual:
        return _OTHER_LETTER - character.isupper() if character.isalpha() else _OTHER_SIGN
    code = character.encode(page.encoding, "replace")
    has_low_second_bytes = page.encoding in ("cp932", "cp950")
    if len(code) == 2 and code[0] in page.usual and (code[1] > 0xA0 or has_low_second_bytes):
        everyday = len(page.usual) * (170 if has_low_second_bytes else 94)
        return math.log((1 - _FREQUENT_SHARE) / everyday)
    is_kana = "ぁ" <= character <= "ー" and page.encoding in ("cp932", "euc_jp")
    if is_kana or "α" <= character <= "ω" or character in "°±×℃（），、：－％":
        return _WIDE_SIGN
    return _OTHER_LETTER if len(code) == 1 and character.isalpha() else _RARE


def _oddities(text: str, page: CodePage) -> int:
    """How many neighbours do not go together in a word."""
    count = 0
    for place in range(1, len(text)):
        before, character = text[place - 1], text[place]
        if before.isascii() and character.isascii():
            continue
        if page.encoding == WESTERN:
            # Accented letters come alone or in pairs.
            count += place > 1 and not any(map(str.isascii, text[place - 2 : place + 1]))
        elif before.isalpha() and character.isalpha():
            count += before.isascii() != character.isascii() or (before == "ς")
        count += before.islower() and character.isupper()
        # The second byte of a two-byte character, read on its own.
        count += character in "@\\^`{}~"
    count += len(_CYRILLIC_CONSONANTS.findall(text.lower()))
    accents = unicodedata.normalize("NFD", text).count("\u0301")
    # A Greek word in small letters has exactly one accent.
    return count + (page.encoding == _GREEK and len(text) > 4 and not text.isupper() and accents != 1)
