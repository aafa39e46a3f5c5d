"""The country at the end of an address."""

import re
from functools import cache, lru_cache

import pycountry

from litreview.ingest.vocabulary import country_name
from litreview.records import fold

# The databases' own names, where they are not those of ISO 3166.
_OTHER_NAMES = {
    "US": "usa, u s a, u s",
    "GB": "uk, u k, england, scotland, wales, north ireland, northern ireland, great britain",
    "CN": "peoples r china, p r china, pr china, prc",
    "DE": "fed rep ger, ger dem rep, west germany, deutschland",
    "KR": "korea, republic of korea",
    "RU": "russia",
    "TR": "turkey",
    "AE": "u arab emirates, uae",
    "NL": "the netherlands",
    "BA": "bosnia herceg",
    "MK": "macedonia",
    "CD": "dem rep congo, democratic republic congo, democratic republic of the congo, zaire",
    "CG": "rep congo",
    "CI": "cote ivoire, ivory coast",
    "PG": "papua n guinea",
    "TT": "trinidad tobago, trinid tobago",
    "DO": "dominican rep",
    "CF": "cent afr republ",
    "MO": "macau",
    "BN": "brunei",
    "PS": "palestine",
    "SZ": "swaziland",
    "CV": "cape verde",
    "VA": "vatican",
    "XK": "kosovo",
}
_RENAMED = {"RU": "Russia", "CD": "DR Congo", "PS": "Palestine", "VA": "Vatican", "XK": "Kosovo"}
_CONTACT = re.compile(r"\.? ?(?:Electronic address:|e-?mail:).*|(?<!\S)\S+@\S+", re.I)
_STATE_AND_ZIP = re.compile(r"([A-Z]{2})(?: \d{5}(?:-\d{4})?)?")


@lru_cache(maxsize=1 << 16)
def country_of(address: str) -> str:
    """The country in which an address ends, or "" if it ends in none."""
    if "@" in address:
        address = _CONTACT.sub("", address)
    last = address.strip(" .,").rpartition(",")[2].strip()
    words = [word for word in fold(last).split() if not word.isdigit()]
    # Web of Science writes "MA 02115 USA". But "New Mexico" and "Univ Georgia" are no countries.
    if words[-1:] == ["usa"]:
        return "United States"
    if code := _codes().get(" ".join(words)):
        return _RENAMED.get(code) or country_name(code)
    state = _STATE_AND_ZIP.fullmatch(last)  # older records leave out "USA"
    return "United States" if state and pycountry.subdivisions.get(code=f"US-{state[1]}") else ""


@cache
def _codes() -> dict[str, str]:
    codes = {
        fold(name): country.alpha_2
        for country in pycountry.countries
        for kind in ("name", "official_name", "common_name")
        if (name := getattr(country, kind, ""))
    }
    return codes | {
        name: code for code, names in _OTHER_NAMES.items() for name in names.split(", ")
    }
