import pytest

from litreview.bibliometrics.authors import name_authors
from litreview.bibliometrics.countries import country_of
from litreview.bibliometrics.keywords import name_keywords
from litreview.bibliometrics.venues import name_venues


def test_every_year_of_a_conference_is_one_venue():
    spellings = [
        "Proceedings - Winter Simulation Conference",
        "Winter Simulation Conference Proceedings",
        "2019 WINTER SIMULATION CONFERENCE (WSC)",
        "PROCEEDINGS OF THE 2005 WINTER SIMULATION CONFERENCE, VOLS 1-4",
        "WSC'01: PROCEEDINGS OF THE 2001 WINTER SIMULATION CONFERENCE, VOLS 1 AND 2",
        "Proceedings of the 2013 Winter Simulation Conference - Simulation: A Motto, WSC 2013",
        "Proceedings of the 29th conference on Winter simulation",
        "Thirty-first Winter Simulation Conference, WSC",
    ]
    assert set(name_venues(spellings, {}).values()) == {"Winter Simulation Conference"}


@pytest.mark.parametrize(
    "spellings",
    [
        ["European Journal of Operational Research", "Eur. J. Oper. Res.", "EUR J OPER RES"],
        ["Computers & Queues", "COMPUTERS AND QUEUES", "Computers & Queues"],
        ["Sensors", "Sensors (Basel, Switzerland)", "SENSORS-BASEL", "Sensors : the journal"],
    ],
)
def test_a_journal_takes_its_full_name(spellings):
    assert set(name_venues(spellings, {}).values()) == {spellings[0]}


@pytest.mark.parametrize(
    "spellings",
    [
        ["Winter Simulation Conference", "Summer Simulation Conference"],
        ["Simulation", "Journal of Simulation", "Simulation Series"],
        ["Transportation Research Part A", "Transportation Research Part B"],
        ["Physical Review A", "Physical Review"],
        ["IOP Conference Series: Earth Science", "IOP Conference Series: Materials Science"],
        ["Annual Conference - Society of Queues", "Annual Conference - Society of Stocks"],
        ["J. Comp. Sci.", "Journal of Computer Science", "Journal of Computational Science"],
    ],
)
def test_different_venues_stay_apart(spellings):
    assert len(set(name_venues(spellings, {}).values())) == len(spellings)


def people(papers, venues=None, aliases=None):
    names = name_authors(papers, venues or [""] * len(papers), aliases or {})
    return [names[authors[0]] for authors in papers]


def test_spellings_of_an_author_are_joined():
    papers = [["Müller-Lee, K."], ["Muller Lee, K."], ["Mueller-Lee, K."]]
    assert len(set(people(papers))) == 1


def test_fewer_initials_need_a_shared_colleague_or_venue():
    assert people([["Ray, R.G."], ["Ray, R."]]) == ["Ray, R.G.", "Ray, R."]
    assert people([["Ray, R.G."], ["Ray, R."]], ["Q", "Q"]) == ["Ray, R.G."] * 2
    assert people([["Ray, R.G.", "Oz, B."], ["Ray, R.", "Oz, B."]]) == ["Ray, R.G."] * 2


@pytest.mark.parametrize(
    "others",
    [
        [["Ray, R.J."]],  # two fuller forms
        [["Ray, R.", "Ray, R.G."]],  # on one paper
        [[f"Ray, {initial}."] for initial in "ABCD"],  # a common surname
    ],
)
def test_doubtful_authors_stay_apart(others):
    papers = [["Ray, R.G."], ["Ray, R."], *others]
    assert people(papers, ["Q"] * len(papers))[:2] == ["Ray, R.G.", "Ray, R."]


def test_aliases_join_and_part():
    papers, venues = [["Ray, R.G."], ["Ray, R."], ["Oz, R."]], ["Q"] * 3
    aliases = {"Ray, R.G.": ("Rita Oz",), "Ray, R.": ()}
    assert people(papers, venues, aliases) == ["Ray, R.G.", "Ray, R.", "Ray, R.G."]
    assert name_venues(["EJOR", "ejor"], {"Europe": ("Ejor",)}) == {
        "EJOR": "Europe",
        "ejor": "Europe",
    }


@pytest.mark.parametrize(
    ("first", "second", "same"),
    [
        ("Agent-Based Modelling (ABM)", "agent based modeling", True),
        ("Case studies", "case study", True),
        ("Meta-models", "metamodel", True),
        ("behavioural optimisation", "behavioral optimization", True),
        ("processes", "process", True),
        ("C++", "C#", False),
        ("dynamics", "dynamic", False),
    ],
)
def test_keywords(first, second, same):
    names = name_keywords([first, second], {})
    assert (names[first] == names[second]) == same


@pytest.mark.parametrize(
    ("address", "country"),
    [
        ("Univ One, Boston, MA 02115 USA", "United States"),
        ("UNIV ONE,BOSTON,MA 02115", "United States"),
        ("Univ Two, Leeds, England", "United Kingdom"),
        ("Univ Three, Beijing, Peoples R China", "China"),
        ("Univ Four, Seoul, Korea. Electronic address: a@example.org", "South Korea"),
        ("Univ Five, Tbilisi, Georgia", "Georgia"),
        ("Turkey", "Türkiye"),
        ("Univ Six, New Mexico", ""),
        ("University of Georgia", ""),
    ],
)
def test_countries(address, country):
    assert country_of(address) == country
