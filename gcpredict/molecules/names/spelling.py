"""The many ways to write one name: libraries' notations are undone, and spellings reduced to a key."""

import html
import re
import unicodedata
from contextlib import suppress
from functools import lru_cache

from gcpredict.molecules.description import LONGEST_NAME

GREEK = ("alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "lambda", "xi", "sigma", "tau", "psi", "omega")
_LETTERS = dict(zip("αβγδεζηλξστψω", GREEK, strict=True))
_LETTERS |= {letter.upper(): word for letter, word in _LETTERS.items()}
_LOOKALIKES = {"ß": "beta", "ẞ": "beta", "ɑ": "alpha", "ɣ": "gamma", "∆": "delta", "ρ": "p", "±": "+/-"}
# What a word processor makes of (E) and (R).
_AUTOCORRECTED = {"€": "(E)", "®": "(R)"}
_PUNCTUATION = dict.fromkeys("‐‑‒–—―−", "-") | dict.fromkeys("′’‘`´ʹ", "'") | {"″": "''", "\ufffd": "?"}
_PLAIN = str.maketrans(_LETTERS | _LOOKALIKES | _AUTOCORRECTED | _PUNCTUATION)
# NIST's libraries are in DOS code page 437, with its τ for γ. The code pages of Windows show those bytes so.
_MISREAD = {
    shown: letter
    for code_page in ("cp1250", "cp1251", "cp1252")
    for shown, letter in zip(b"\xe0\xe1\xe7\xeb\xee\xf1".decode(code_page), "αβγδε±", strict=True)
}
# Greek Windows's own letters read as Latin-1, and the private characters of Word's Symbol font.
_MISREAD |= dict(zip("âãä\uf061\uf062\uf067\uf064", "βγδαβγδ", strict=True))
# Without its accent, the Á of a name in capitals would pass for alpha.
_LONE_MISREAD = re.compile(rf"(?i)(?:(?<![^\W\d])|(?<=\d[a-d]))[{''.join(_MISREAD)}](?=[-, )\]'>]|$|(?-i:[A-Z][a-z]))")
_ANY_GREEK = "|".join(GREEK)

# What stands around a name without being part of it.
_TAG = r"""
    CAS|\d+CI(?:,\ ?\d+CI)*|ISO|INN|VAN|NIST\w*|ISTD|I\.?S\.?|SS|surr\w*\.?|(?:internal\ )?standard|std\.?
    | tentative(?:ly.*)?|natural|ester|spectrum\ disagrees
    | (?:correct\ )?(?:stereo|dia(?:stereo)?)?(?:iso)?mers?(?:[ -]*(?:\d+|[IVX]+|[A-D]|not\ identified))?
    | major|minor|peak\ ?\d|(?:main|by)[ -]?product|[\d.]+\ ?%|\d+\.\d+
"""
_LEADING_TAG = r"^(?:\?+(?![-,?])|[*>\"]+|w/o\ ?MS2:|low\ score:|no\ MS2:|RIKEN\ |\[\d{3,}\]\ )\s*"
_CLEANUPS = [
    (re.compile(pattern, re.IGNORECASE | re.VERBOSE), replacement)
    for pattern, replacement in (
        (r"</?(?:i|b|em|sub|sup|a)(?:\ href[^>]*)?>", ""),
        (rf"\.({_ANY_GREEK}|\+/?-)\.", r"\1"),
        (r"(?<=\d)\.(cis|trans)\.", r"-\1"),
        (r"(?<=\d),-(?=[a-z])", "-"),
        (r"\balfa\b", "alpha"),
        # The Golm database puts its numbers, an index and the method before each name.
        (r"^M\d{6}_A\d{6}\S{0,60}?_(?:ALK|FAME)_", ""),
        (r"sulph", "sulf"),
        (_LEADING_TAG, ""),
        (r"(?:[\s\"_†‡§]|\#\d?|(?<![\d,(][RS])\*)+$", ""),
        # Tables that went through a program often have these for spaces.
        (r"[_\ ]*_[_\ ]*", " "),
        (rf"(?:\s*[(\[](?:{_TAG})[)\]])+$", ""),
        (r"[\s,]+(?:(?:stereo)?isomer(?:[ -]*(?:\#?\d+|[IVX]+|[A-D]))?|major|minor|NIST|I?STD|peak\ ?\d)$", ""),
        # Spaces that typesetting put into locants and around hyphens and brackets.
        (r"(?<=[\d'])\ ?,\ (?=\d+[a-z]?'*[,)-])", ","),
        (r"(?<=[(\[<])\ |\ (?=[)\]>,])", ""),
        (r"(?<![a-z])(\d*[EZRS]),\ (?=\d*[EZRS][,)-])", r"\1,"),
        (r"\ ?-\ (?![(\[]?$)|\ -(?=\w)", "-"),
        (r"-{2,}", "-"),
        (r"(,\ \([\dEZRS,]+\))\)-$", r"\1-"),
        (r"(?<=[a-z]{3}[edl]),(?=\d+[,-].*(?:-|ester)$)|(?<=-),(?=\S)", ", "),
        (r"^(\d+)\.(?=\d+[,-])", r"\1,"),
        (r"(?<=[a-z])\ ?\((?:=|syn\.|synon[yi]m\b:?)\ ?(.+)\)$", r" (\1)"),
        (r"[\s,;]+$", ""),
        # The parts of a ring system that a library could not write as superscripts.
        (r"(?<=\.\d)(?:\ |~|\^)(\d+,\d+)~?(?=[.\]])", r"(\1)"),
        (r"lambda~(\d)~", r"lambda\1"),
    )
]
_BETWEEN_SYNONYMS, _MOST_SYNONYMS = re.compile(r"\$\$|\(CAS\)| = "), 6
_WORDS = re.compile(r"\([+-]\)|[a-z]+|\d+|['?]|[^\x00-\x7f]")
_GEOMETRY = {"e": "E", "trans": "E", "z": "Z", "cis": "Z"}
_ABBREVIATED = {"para": "p", "meta": "m", "ortho": "o"}
_LOCANT_IN_GEOMETRY = re.compile(r"(?<![a-z\d])\d+(?=[ez](?![a-z]))")
_SEPARATE_WORD = re.compile(r"(?:ate|alcohol|ketone|ether|sulfide|oxide)$", re.IGNORECASE)
_ON_THE_ACID = re.compile(r"(?:[\d,]+|[NOop](?:,N)?)-(?:di|tri)?(?:methyl|ethyl|phenyl|acetyl)-?", re.IGNORECASE)
_COMMA_FORGOTTEN = re.compile(r"^([^ ]*(?:ene|ane|one|ol|al)|[^,]*ic acid)-(\d[\d,]*-[a-z]+(?:yl|oxy|o)-?)$", re.I)
_HYPHEN_FORGOTTEN = re.compile(r"\d[\da-d,']*-.*(?:(?<![ey]n)yl|ylidene|oxy|[^x]o|oxo)", re.IGNORECASE)
_TAKES_NO_ESTER = re.compile(r"(?:[ae]ne|azine|idine|furan|ole)$", re.IGNORECASE)
_DESCRIPTORS_AFTER_SPACE = re.compile(r"(?<=[a-z]) (?=\((?:\d*[a-d]?(?:alpha|beta|[EZRS]),?)+\)-(?:,|$))")
_DESCRIPTOR_ONLY = re.compile(rf"(?:[\d(),+/-]|{_ANY_GREEK}|cis|trans|endo|exo|para|meta|ortho|[EZRSDLnomp])+", re.I)


@lru_cache(maxsize=1024)
def tidy(name: str) -> str:
    """The name with Greek letters as words, plain punctuation, and no library's tags."""
    text = html.unescape(name if name.isascii() else _decoded_again(name)).translate(_PLAIN)
    if not text.isascii():
        # Accents go, and so do soft hyphens and zero-width spaces, which are invisible in the file.
        letters = unicodedata.normalize("NFKD", text).translate(_PLAIN)
        text = "".join(letter for letter in letters if unicodedata.category(letter) not in ("Mn", "Cf"))
    text = " ".join(text.split())
    for pattern, replacement in _CLEANUPS:
        # Few match, and `sub` prepares its template even then.
        if pattern.search(text):
            text = pattern.sub(replacement, text)
    return text


def untagged(name: str) -> str:
    """Without what a library puts before a name, and with its ending as it is."""
    return re.sub(_LEADING_TAG, "", _decoded_again(name.strip()))


def _decoded_again(name: str) -> str:
    """With the Greek letters that were read in the wrong code page."""
    with suppress(UnicodeError):
        name = name.encode("cp1252").decode()
    return _LONE_MISREAD.sub(lambda letter: _MISREAD.get(letter[0].lower(), letter[0]), name)


def synonyms(name: str) -> list[str]:
    """The tidy names in a library's cell. After a semicolon comes the method more often than a synonym."""
    parts = [part.partition("; ")[0] for part in _BETWEEN_SYNONYMS.split(name[:LONGEST_NAME])[:_MOST_SYNONYMS]]
    return [part for part in dict.fromkeys(map(tidy, parts)) if part]


def first_synonym(name: str) -> str:
    return tidy(re.split(r"\$\$|\(CAS\)|; ", name[:LONGEST_NAME])[0])


def key(name: str) -> str:
    """One text for all spellings of a tidy name, wherever its Greek letters and its E, Z, cis or trans stand."""
    geometry, greek, rest = [], [], ""
    # Without its hyphen, m-ethylphenol would be methylphenol.
    name = name.lower().replace("meta-eth", "3-eth").replace("m-eth", "3-eth")
    for word in _WORDS.findall(_LOCANT_IN_GEOMETRY.sub("", _in_locant_order(name))):
        if word in _GEOMETRY:
            geometry.append(_GEOMETRY[word])
        elif word in GREEK:
            greek.append(word)
        else:
            rest += "," + word if word.isdigit() and rest[-1:].isdigit() else _ABBREVIATED.get(word, word)
    return f"{''.join(geometry)}|{','.join(greek)}|{rest}"


def _in_locant_order(text: str) -> str:
    """(6e,2z) becomes (2z,6e)."""
    if "e," not in text and "z," not in text:
        return text
    return re.sub(
        r"\d+[ez](?:,\d+[ez])+\b",
        lambda found: ",".join(sorted(found[0].split(","), key=lambda each: int(each[:-1]))),
        text,
    )


def uninverted(name: str) -> str:
    """An index name in reading order: "Hexenol <(3Z)->" and "Butanoic acid, 4-amino-" get their prefixes in front."""
    if adams := re.fullmatch(r"([^<>]+?) ?<([^<>]+)>(.*)", name):
        prefixes = [part.rstrip("-") + "-" for part in index_parts(adams[2])]
        head, parts = adams[1] + adams[3], prefixes
    else:
        with_commas = _DESCRIPTORS_AFTER_SPACE.sub(", ", _COMMA_FORGOTTEN.sub(r"\1, \2", name))
        head, *parts = index_parts(with_commas)
    if len(parts) == 1 and _TAKES_NO_ESTER.search(head) and re.fullmatch(r"(?i)[a-z]+yl", parts[0]):
        parts[0] += "-"
    if re.fullmatch(r"\S+ate", head, re.IGNORECASE) and (alcohol := _alcohol_among(parts)):
        rest = [part for part in parts if part is not alcohol]
        descriptors = [part for part in rest if _DESCRIPTOR_ONLY.fullmatch(part)]
        acid = "".join(part.rstrip("-") for part in reversed(rest) if part not in descriptors) + head
        head, parts = f"{alcohol.rstrip('-')} {acid}", descriptors
    stands_alone = _SEPARATE_WORD.search(head) is not None
    for part in parts:
        if stands_alone and part.lower().endswith("yl-") and not part[0].isdigit():
            head = f"{part[:-1]} {head}"
        elif part.endswith("-") or _DESCRIPTOR_ONLY.fullmatch(part) or _HYPHEN_FORGOTTEN.fullmatch(part):
            head = f"{part.rstrip('-')}-{head}"
        else:
            head = f"{head} {part}"
    return head


def _alcohol_among(parts: list[str]) -> str:
    """The ethyl of "Butyrate <ethyl-, 2-methyl->". A group with a locant of its own is on the acid."""
    radicals = [part for part in parts if re.search(r"(?i)yl-?$", part) and not _ON_THE_ACID.fullmatch(part)]
    is_understood = all(part.endswith("-") or part in radicals for part in parts)
    return min(radicals, key=lambda part: part[0].isdigit()) if radicals and is_understood else ""


def index_parts(text: str) -> list[str]:
    """What the commas of an index name separate."""
    parts: list[str] = []
    for piece in text.split(", "):
        if parts and parts[-1].count("(") + parts[-1].count("[") > parts[-1].count(")") + parts[-1].count("]"):
            parts[-1] += "," + piece
        else:
            parts.append(piece)
    return [part for part in parts if part] or [text]


_CHAIN = r"(?:[a-z]*(?:prop|but|pent|hex|hept|oct|non|dec|cos|cont))a?"
_STRAIGHT = r"prop|but|pent|hex|hept|oct|non|[a-z]*(?:dec|cos|cont)"
# The N of N-butylacetamide is a place, and not the n of n-butyl.
_ON_NITROGEN = r"(?-i:N)-.*(?:ami[cdn]|anili|imid|urea|azol|pyrrol|indol|[a-z]ine\b)"
_PAIR = r"(?:cis|trans|[ct])-?\d+|\d+-?(?:cis|trans|[ct])"


def _paired_sides(found: re.Match[str]) -> str:
    sides = ["Z" if side[0] == "c" else "E" for side in re.findall(r"cis|trans|[ct]", found[1].lower())]
    places = re.findall(r"\d+", found[1])
    return f"({','.join(place + side for place, side in zip(places, sides, strict=True))})-{','.join(places)}-"


def _one_side(found: re.Match[str]) -> str:
    side = _GEOMETRY[found[1].lower()]
    return f"({','.join(place + side for place in found[2].split(','))})-{found[2]}-"


def _sides_after_places(found: re.Match[str]) -> str:
    """1,3-trans,5-cis- becomes (3E,5Z)-1,3,5-."""
    first, second = (_GEOMETRY[side.lower()] for side in (found[2], found[4]))
    return f"({found[1]}{first},{found[3]}{second})-1,{found[1]},{found[3]}-"


def _descriptors_in_front(found: re.Match[str]) -> str:
    """Nona-1,3(E),5(Z)-triene becomes (3E,5Z)-nona-1,3,5-triene."""
    descriptors = ",".join(place + side.upper() for place, side in re.findall(r"(?i)(\d+)\(([EZ])\)", found[0]))
    return f"({descriptors})-" + re.sub(r"(?i)\([EZ]\)", "", found[0])


_RESPELLINGS = [
    (re.compile(pattern, re.IGNORECASE), replacement)
    for pattern, replacement in (
        # cis-9,trans-11- and 9c,11t- pair each bond with its side; cis-11,14- and all-cis-4,7,10- give one for all.
        (rf"(?<![\w,-])((?:{_PAIR})(?:[,-](?:{_PAIR}))+)-(?={_CHAIN}(?:di|tri|tetra)en)", _paired_sides),
        (rf"(?<![\w,-])(?:all[- ])?(cis|trans)-(\d+(?:,\d+)+)-(?={_CHAIN}(?:di|tri|tetra|penta|hexa)en)", _one_side),
        # Hex-(3Z)-enol and (3Z)-hexenol give the place of the double bond in its descriptor only.
        (
            rf"({_CHAIN})-\((\d+[EZ](?:,\d+[EZ])*)\)-",
            lambda found: f"({found[2]})-{found[1]}-{_locants(found[2])}-",
        ),
        (
            rf"(?<![\w,])\(?(\d+[EZ](?:,\d+[EZ])*)\)?-({_CHAIN}(?:di|tri|tetra)?en)",
            lambda found: f"({found[1]})-{_locants(found[1])}-{found[2]}",
        ),
        (r"(?<![\w(,-])(\d+)-?\(([EZ])\)-", r"(\2)-\1-"),
        (r"^[a-z]+-\d+(?:\([EZ]\))?(?:,\d+\([EZ]\))+-[a-z]+$", _descriptors_in_front),
        (r"^(\d*[EZ](?:,\d*[EZ])*)[- ]", r"(\1)-"),
        (r"^(\(\d*[EZ](?:,\d*[EZ])*\)|cis|trans) ?(?=\w)", r"\1-"),
        (r"(?<![a-z])(?:para|meta|ortho)(?=[- ,])", lambda found: found[0][0].lower()),
        (rf"(?<![\w,-])(?!{_ON_NITROGEN})(?:n|normal)[- ](?=(?:\d-)?(?:amyl|{_STRAIGHT}))", ""),
        (r"(?<![a-z])(iso|neo|cyclo)[- ](?=[a-z])", r"\1"),
        (r"(?<![a-z])(?:tert\.|t)[- ]?(?=butyl|butox|butanol|amyl|pentyl)", "tert-"),
        (r"(?<![a-z])i-(?=propyl|butyl|amyl|pentyl)", "iso"),
        (r"(?<![a-z])phenyl[ -]?ethyl(?= \w)", "phenethyl"),
        (r"(?<=yl)(?=(?:ester|ether)$)", " "),
        (r"(?<=ic)(?: ?acid-|acid| (?=[a-z]+yl ester$))", " acid "),
        (r"^((?:di)?[a-z]+yl ester) of (.+ acid)$", r"\2 \1"),
        (rf"(?<![\w,-])((?:n-)?{_CHAIN}(?:anol|anone|ene|yne))-(\d)$", r"\2-\1"),
        (r"cyclic (?:(\d+)-)?\(?1,2-ethanediyl acetal\)?$", "ethylene acetal"),
        (r"(?<=[a-z]a-)(\d+\(\d+\))-(?=\d+-dien)", r"\1,"),
        (r"(?<![\w(,-])((?:[\w,]+-)*?[a-z]+)-(\d+)\(([EZ])\)-(?=[a-z]+ene$)", r"(\3)-\1-\2-"),
        (r"^1,(\d+)-(cis|trans),(\d+)-(cis|trans)-", _sides_after_places),
        (r"(?<=yl) esters$|(?<=yl\)) mono-?ester$", " ester"),
        (r"(?<=acid )(\S+yl) diester$", r"bis(\1) ester"),
        (r"ylideno", "ylidene"),
        (r"disilyloxy", "disilanyloxy"),
        (r"alkohol", " alcohol"),
        (r"^(\S*yl)((?:acet|propion|butyr|benzo|salicyl|cinnam|form)at)e?$", r"\1 \2e"),
        # "2-methyl butanal" is one word, but "2-methylbutyl acetate" and "3-hexenyl methyl ether" are not.
        (r"(?<=yl) (?=[\w,()-]*(?:ane|ene|[ae]nol|al|one|furan|azine|phenol|oic acid)$)", ""),
        (r"^([\d,]+-(?:di|tri)?(?:methyl|ethyl|phenyl)) (?=[a-z]+yl \w+ate$)", r"\1"),
        (r"(?<= )([\d,]+-(?:di|tri)?(?:methyl|ethyl|phenyl)) (?=[a-z]+ate$)", r"\1"),
        (r" {2,}| +$", lambda found: " " if found.end() < len(found.string) else ""),
    )
]


def _locants(descriptors: str) -> str:
    return ",".join(re.findall(r"\d+", descriptors))


@lru_cache(maxsize=1024)
def respelt(name: str) -> str:
    """A name in reading order, with the liberties that authors take put back into regular form."""
    for pattern, replacement in _RESPELLINGS:
        if pattern.search(name):
            name = pattern.sub(replacement, name)
    return name


def in_other_languages(name: str) -> list[str]:
    """German drops the last e of atrazine, and French adds one to myristicin."""
    if name.lower().endswith(("in", "en", "an", "on", "ol", "at", "id", "yd")):
        return [name + "e"]
    return [name[:-1]] if name.lower().endswith(("cine", "line", "rine")) else []


def in_greek_letters(name: str) -> str:
    """For print: alpha-pinene becomes α-pinene."""
    letters = {word: letter for letter, word in _LETTERS.items() if letter.islower()}
    return re.sub(
        rf"(?i)(?:(?<![a-z])|(?<=\d[a-d]))({_ANY_GREEK})(?![a-z])", lambda word: letters[word[1].lower()], name
    )


def with_greek_restored(name: str) -> str:
    """a-Pinene and g-terpinene were typed in a Greek font, which was lost."""
    letters = {"a": "alpha", "b": "beta", "g": "gamma", "y": "gamma", "d": "delta", "t": "tau"}
    return re.sub(r"(?<![\w,'])[abgydt](?=-)", lambda found: letters[found[0].lower()], name, flags=re.IGNORECASE)
