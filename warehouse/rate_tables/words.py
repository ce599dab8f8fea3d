"""What the words of a heading or a cell suggest. Light enough for the scenario command."""

import re

from warehouse.inputs.countries import iso_codes, normalise_country
from warehouse.inputs.country_facts import GROUPS
from warehouse.rate_tables.duties import FOOTNOTE_MARK

# Model-labelled.
_HINTS = {
    "hts": r"(primary )?(hts\w*|hs(code)?)( 20\d\d)?|(sub)?headings?|chapters?|harmoni[sz]ed"
    r"|tariff (lines?|numbers?)",
    "product": r"products?|commodit\w+|items?|articles?",
    "sector": r"goods?|sectors?|industr\w+",  # whose numbers may be amounts, or NAICS codes
    "code": r"codes?",
    "line": r"lines?",
    "country": r"countr\w+|cty|ctry|nations?|partners?|origins?|exporters?|geo\w*|econom(y|ies)"
    r"|iso|territor\w+|regions?|blocs?",
    "exporter": r"export(ers?|ing)|partners?|origins?|target\w*|against",
    "importer": r"import(ers?|ing)|report(ers?|ing)|impos(ers?|ing|ed by)|destinations?",
    "tariff": r"\w*(?<!corpo)(?<!sepa)rates?|\w*tariff\w*|dut(y|ies)|lev(y|ies)|sur(charge|tax)\w*",
    "share": r"\w*shares?|content",
    "start": r"start\w*|effective|from|since|begin\w*|imposed|implement\w*|in force",
    "end": r"end\w*|until|to|through|expir\w+|terminat\w+|laps\w+",
    "paperwork": r"announc\w+|publi\w+|updated?|retrieved|accessed|signed|signing|as of|checked"
    r"|review(ed)?|verified|edited",
    "note": r"notes?|comments?|remarks?|sources?|url|units?",
    "description": r"descr\w*",
    "amount": r"imports?|exports?|trade|deficit|surplus|balance|gdp|population|values?|usd"
    r"|dollars|[mb]illions?|bn|revenue|amount|volume|quantity|weight|growth|inflation",
    "ratio": r"\w*shares?|of|growth|inflation|gdp|deficit|surplus|balance",
    "serial": r"years?|rank|id|index|page|section|list|wave|tranche|annex|order|eo|(19|20)\d\d",
    "former": r"previous|prior|old|former|before|mfn|base",
    "exception": r"exempt\w*|except\w*|excl(u\w+)?|carve\w*|waive\w+|spared|other than",
    "denial": r"not|non|without|outside",
    "lapse": r"revoked|rescinded|repealed|suspended|paused|expired|ended|terminated|withdrawn"
    r"|removed|cancell?ed|struck down|invalidated|delayed|postponed|inactive",
    "condition": r"scope|status|appl(y|ies|icable)|cover\w+|limit\w*|eligib\w+|only|active"
    r"|in (force|effect)",
    "goods": r"goods|products|parts|steel|alumini?um|copper|metals?|minerals|cars|auto(mobile)?s?"
    r"|vehicles|trucks|lumber|timber|energy|crude|potash|pharma\w*|semiconductors?|chips|solar"
    r"|electronics|batteries|furniture|textiles?|apparel|dairy|food|aircraft",
    # These change nothing in a heading such as `Country of origin` or `HTS 8-digit number`.
    "filler": r"of|and|or|the|us|names?|codes?|numbers?|no|digits?|\d\d?|alpha|prefix|tariff|system"
    r"|import|trad(e|ing)|exporting|source|target(ed)?|affected|covered|group|area|census",
}
_GROUPS = {normalise_country(name) for each in GROUPS for name in (each.name, *each.aliases)}
_IMPORTER = {"us", "usa", "united states", "united states america"}
_NO_COUNTRY = {"no", "na", "kg", *_IMPORTER}


def hints(text: str, *meanings: str) -> bool:
    return any(re.search(_pattern(*meanings), words) for words in _words(text))


def says_only(text: str, *meanings: str) -> bool:
    """`Country of origin` says only country. `Top origin` and `HTS not covered` say more."""
    rest = (re.sub(_pattern(*meanings, "filler"), "", words) for words in _words(text))
    return hints(text, *meanings) and not all(map(str.strip, rest))


def opens_with(text: str, *meanings: str) -> bool:
    return bool(re.match(_pattern(*meanings), _words(text)[1]))


def without(text: str, *meanings: str) -> str:
    return re.sub(_pattern(*meanings), "", _words(text)[1]).strip()


def names_importer(cell: str) -> bool:
    return normalise_country(cell[:200]) in _IMPORTER


def names_group(cell: str) -> bool:
    return normalise_country(cell[:200]) in _GROUPS


def names_country(cell: str) -> bool:
    """Whether a cell is a country or group, or several of them."""
    if not re.search(r"[^\W\d]{2}|\b[A-Z]\.[A-Z]", cell):  # which spares loading the names
        return False

    def is_one(text: str) -> bool:
        key = normalise_country(text)
        return key not in _NO_COUNTRY and (key in _GROUPS or key in iso_codes())

    cell = re.sub(FOOTNOTE_MARK, "", cell[:200])
    return is_one(cell) or all(map(is_one, re.split(r"[,;/&+]| and ", cell)))


def goods_in(title: str) -> bool:
    """Whether a heading or a sheet's name is like `Steel tariff`, or a code that is no year."""
    is_code = re.fullmatch(r"(?!(19|20)\d\d$)\d{4}(\.?\d\d)*", title)
    return bool(is_code) or hints(without(title, "product", "sector"), "goods")


def country_in(title: str) -> str:
    """The country that a heading or a sheet's name such as `China rate` is about, if any."""
    name = without(title, "tariff", "filler")
    is_long_enough = len(name) > 3 or name in ("eu", "uk")  # Mar is a month more often than Morocco
    return name.title() if is_long_enough and names_country(name) else ""


def _pattern(*meanings: str) -> str:
    return rf"\b({'|'.join(_HINTS[each] for each in meanings)})\b"


def _words(text: str) -> tuple[str, str]:
    """The second form serves headings in which case does not part the words."""
    by_case = re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+", text[:200])
    plain = re.findall(r"[^\W\d_]+|\d+", text[:200].casefold())
    return " ".join(by_case).casefold(), " ".join(plain)
