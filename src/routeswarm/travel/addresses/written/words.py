"""Splits text into words, and street names into their parts, whatever their case, accents and short forms."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from routeswarm.model.language import bare_letters


def _standing_for(groups: str) -> dict[str, str]:
    """Map each word to the first of its group. Commas separate the groups."""
    return {word: group.split()[0] for group in groups.split(",") for word in group.split()}


# The customer book stores keys that are made with these, so they must not change.
_SHORT = _standing_for(
    "st street saint, ave avenue av avenida avda, rd road, blvd boulevard bd boul bld, dr drive doctor, "
    "ln lane, ct court, pl place plaza piazza pza platz, sq square, ter terrace, cir circle, hwy highway, "
    "pkwy parkway, aly alley, cres crescent, r rue rua, ch chemin, rte route, imp impasse, c calle, "
    "cso corso, mt mount, ft fort, ste sainte suite, n north, s south, e east, w west, ne northeast, "
    "nw northwest, se southeast, sw southwest"
)
_KINDS = _standing_for(
    "st street saint sankt str strasse straat, ave avenue av aven avenida avda, rd road, dr drive drv doctor "
    "doktor docteur, blvd boulevard bd boul bld bvd, ln lane, ct court crt, sq square, ter terrace terr, "
    "pl place plaza plz piazza pza platz, cir circle, hwy highway hgwy, pkwy parkway pky, aly alley al allee "
    "aleja, cres crescent, way wy, cl close, gdns gardens, trl trail, expy expressway, fwy freeway, "
    "tpke turnpike, ext extension, rue rua, ch chemin, rte route rt, imp impasse, quai, calle, cso corso, "
    "via, vle viale, paseo, carrer, ul ulica ulice, ул улица вул вулиця, пр проспект просп, пер переулок, "
    "пл площадь, наб набережная, ш шоссе, бул бульвар"
)
_LEADING_KINDS = {"r": "rue", "c": "calle", "v": "via"}
_DIRECTIONS = _standing_for(
    "n north, s south, e east, w west, ne northeast, nw northwest, se southeast, sw southwest"
)
_TITLES = _standing_for(
    "mt mount, ft fort, ste sainte, pt point, hts heights, jr junior, prof professor professeur, "
    "gen general gal gral generale, mal marechal, pres president pdt, bgm burgermeister buergermeister, "
    "ctr center centre, harbor harbour, 1 first premier, 2 second, 3 third, 4 fourth, 5 fifth, 6 sixth, "
    "7 seventh, 8 eighth, 9 ninth, 10 tenth, 11 eleventh, 12 twelfth, 13 thirteenth, 14 fourteenth, "
    "15 fifteenth, 16 sixteenth, 17 seventeenth, 18 eighteenth, 19 nineteenth, 20 twentieth, "
    "30 thirtieth, 40 fortieth, 50 fiftieth, 60 sixtieth, 70 seventieth, 80 eightieth, 90 ninetieth"
)
_TENS = _standing_for("2 twenty, 3 thirty, 4 forty, 5 fifty, 6 sixty, 7 seventy, 8 eighty, 9 ninety")
_PARTICLES = frozenset(("the", "of", "de", "du", "des", "la", "le", "les", "del", "della", "di", "da", "do"))
_ENDINGS = _standing_for(
    "str strasse straat, g gasse gatan gata gade, pl platz plein, v vagen, k katu, t tie"
)
_ENDING = re.compile(rf"({'|'.join(word for word in _ENDINGS if len(word) > 2)})$")
_ORDINAL = re.compile(r"(\d+)(?:st|nd|rd|th|er|re|eme)")
_LETTERS = str.maketrans({"ø": "o", "ł": "l", "\n": ",", ";": ","})
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "å": "aa", "ø": "oe"})
# Each of these joins the pieces of one house number: 1,200, 7 1/2, 3-H, 7 корп. 2, 12 - 14.
_JOINS = (
    (re.compile(r"^(\d{1,2}),(?=\d{3} [a-z])"), r"\1"),
    (re.compile(r"(?<=\d)(?:[\s-]+1/2\b|\s*1⁄2)"), "½"),
    (re.compile(r"(?<=\d)[-/](?=[a-z]{1,2}\b)"), ""),
    (re.compile(r"(?<=\d)[\s,]*(?:корпус|корп|к)\.?\s*(?=\d)"), "к"),
    (re.compile(r"(?<=\d)[\s,]*(?:строение|стр|с)\.?\s*(?=\d)"), "с"),
    (re.compile(r"(?<=\d)\s*[-–—]\s*(?=\d+[a-z]?\b)"), "-"),
    (re.compile(r"\b[dl]['’](?=\w)|['’`]"), ""),
)


def _folded(text: str) -> str:
    return bare_letters(text.casefold().translate(_LETTERS))


def plain_words(text: str) -> list[str]:
    """Split text into words without case or accents. Commas are kept as words."""
    return re.findall(r"[^\W_]+|,", _folded(text).replace("'", "").replace("’", ""))


def words(text: str) -> list[str]:
    """Split text into plain words, with one spelling for each that is often abbreviated."""
    return [re.sub(r"(strasse|straat)$", "str", _SHORT.get(word, word)) for word in plain_words(text)]


def key_of(text: str) -> str:
    return "".join(word for word in words(text) if word != ",")


def tokens(text: str) -> list[str]:
    """Split an address into plain words, whole house numbers, and the signs , & / @ and #."""
    text = _folded(text).lower()
    for pattern, joint in _JOINS:
        text = pattern.sub(joint, text)
    return re.findall(r"\d+[a-z]?(?:[-/]\d+[a-z]?\b)+|[^\W_]+|[,&/@#]", text)


def spellings(name: str) -> set[str]:
    """Return a name, and the same with its umlauts spelled out."""
    return {name, unicodedata.normalize("NFC", name).lower().translate(_UMLAUTS)}


def is_kind(word: str) -> bool:
    """Return whether a word is one such as "Street" or "Avenue"."""
    return word in _KINDS


def is_direction(word: str) -> bool:
    return word in _DIRECTIONS


class Name(NamedTuple):
    """A street's name in parts, so that "E Pratt St" and "Pratt Street East" are equal."""

    core: str  # pratt
    directions: str  # e; several are sorted, with spaces between
    kinds: str  # st; likewise

    @property
    def key(self) -> str:
        return "|".join(self)


def name_from(written: Sequence[str]) -> Name:
    core: list[str] = []
    directions: list[str] = []
    kinds: list[str] = []
    for at, word in enumerate(written):
        if at == 0 and word in _LEADING_KINDS and len(written) > 1 and not is_kind(written[1]):
            kinds.append(_LEADING_KINDS[word])
        elif word in _KINDS:
            kinds.append(_KINDS[word])
        elif word in _DIRECTIONS:
            directions.append(word)
        elif word in _TENS and any(_TITLES.get(unit, "").isdigit() for unit in written[at + 1 : at + 2]):
            core.append(_TENS[word])  # Twenty-First
        elif word not in _PARTICLES and word[0].isalnum():
            core.append(_core_word(word, kinds))
    if not core and directions and len(directions[-1 if written[-1] in _KINDS else 0]) == 1:
        core.append(directions.pop(-1 if written[-1] in _KINDS else 0))  # S Street is not South Street
    return Name(
        "".join(core), " ".join(sorted(map(_DIRECTIONS.__getitem__, directions))), " ".join(sorted(kinds))
    )


def _core_word(word: str, kinds: list[str]) -> str:
    """Return a word's one spelling. The kind that ends a word, as in "Hauptstraße", moves to `kinds`."""
    if ordinal := _ORDINAL.fullmatch(word):
        return ordinal[1]
    word = _ENDING.sub(lambda ending: _ENDINGS[ending[1]], _TITLES.get(word, word))
    if ending := re.search(r"(?<=...)(str|pl)$", word):
        kinds.append(_KINDS[ending[1]])
        return word[: ending.start()]
    return word


@lru_cache(maxsize=8192)
def name_of(street: str) -> Name:
    return name_from(tokens(street))


def shortened(street: str) -> tuple[Name, Name] | None:
    """Return a street that may be named after a person with initials, and with the surname alone."""
    written = tokens(street)
    *given, _ = [at for at, word in enumerate(written) if name_from(["0", word]).core != "0"] or [0]
    if not given:
        return None
    initials = [word[0] if at in given and word.isalpha() else word for at, word in enumerate(written)]
    return name_from(initials), name_from([word for at, word in enumerate(written) if at not in given])


def place_key(written: Sequence[str]) -> str:
    """Return one spelling of a town's name or a postcode."""
    return "".join(_SHORT.get(word, word) for word in written if word[0].isalnum()).replace("-", "")
