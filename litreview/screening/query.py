"""Boolean queries, as typed for Scopus or Web of Science, parsed into a tree.

    query   = clause {AND clause} | clause {OR clause}
    clause  = NOT clause | operand {NEAR/n operand}
    operand = word | "phrase" | (query) | field: operand

Terms side by side are joined by AND. The databases disagree on whether AND or OR binds first,
so a query that mixes the two without brackets is refused.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from litreview.errors import InputError, suggest


@dataclass(frozen=True)
class Phrase:
    """One word, or several in a row, as typed: wildcards are `*`, `?` and `$`."""

    text: str


@dataclass(frozen=True)
class And:
    parts: tuple["Query", ...]


@dataclass(frozen=True)
class Or:
    parts: tuple["Query", ...]


@dataclass(frozen=True)
class Not:
    part: "Query"


@dataclass(frozen=True)
class Near:
    """Both sides with at most `distance` words between them; left first if `ordered`."""

    left: "Query"
    right: "Query"
    distance: int
    ordered: bool = False


@dataclass(frozen=True)
class InField:
    """A part that is looked for only in one of `FIELDS`."""

    field: str
    part: "Query"


Query = Phrase | And | Or | Not | Near | InField

_KEYWORDS = ("author_keywords", "index_keywords")
FIELDS = {
    **{name: (name,) for name in ("title", "abstract", "summary", "authors", "venue", "year")},
    "keywords": _KEYWORDS,
    "subjects": ("subjects",),
    "topic": ("title", "abstract", *_KEYWORDS),
}
"""The record columns behind each field name."""

_DATABASE_FIELDS = {
    "title-abs-key": "topic",
    "abs": "abstract",
    "key": "keywords",
    "srctitle": "venue",
    "ts": "topic",
    "ti": "title",
    "ab": "abstract",
    "so": "venue",
    "au": "authors",
    "author": "authors",
}
_TOKEN = re.compile(
    r"""\s*(?:
      (?P<bracket>[()])
    | (?:["“”„](?P<quoted>[^"“”„]*)["“”] | \{(?P<braced>[^{}]*)\})
    | (?P<near>(?i:NEAR|W|PRE)/[^\s()"“”„]* | NEAR(?![^\s()"“”„]))
    | (?P<operator>(?i:AND|OR|NOT))(?![^\s()"“”„{])
    | (?P<field>[A-Za-z_-]+(?=\s*[:=]) | [A-Z][A-Z-]+(?=\s*\()) (?:\s*[:=])?
    | (?P<word>[^\s()"“”„{}]+)
    | (?P<stray>\S)
    )""",
    re.VERBOSE,
)
_DEEPEST = 50
_NEAR_BY_DEFAULT = 15  # as in Web of Science


def parse_query(text: str) -> Query:
    """The tree of a query. Raises `InputError`, pointing at the place, if it is broken."""
    parser = _Parser(text)
    query = parser.query(depth=0)
    if parser.next.kind != "end":
        raise parser.broken("This bracket closes nothing. Remove it, or add the opening one.")
    return query


def walk(query: Query) -> Iterator[Query]:
    """The query and every part of it."""
    yield query
    match query:
        case And(parts) | Or(parts):
            for part in parts:
                yield from walk(part)
        case Not(part) | InField(_, part):
            yield from walk(part)
        case Near(left, right):
            yield from walk(left)
            yield from walk(right)


@dataclass(frozen=True)
class _Token:
    kind: str  # a group of _TOKEN; brackets and operators are their own kinds
    text: str
    place: int


class _Parser:
    def __init__(self, text: str) -> None:
        self._text = re.sub(r"\s", " ", text)
        self._tokens = _tokens(self._text)
        self.next = next(self._tokens)

    def query(self, depth: int) -> Query:
        parts, joined_by = [self._clause(depth)], None
        while self.next.kind not in (")", "end"):
            operator = "OR" if self.next.kind == "OR" else "AND"
            if joined_by not in (None, operator):
                raise self.broken(
                    "AND and OR are mixed here (terms side by side count as AND), and databases "
                    "disagree on which comes first. Add brackets, and put phrases in quotes."
                )
            joined_by = operator
            if self.next.kind == operator:
                self._take()
            parts.append(self._clause(depth))
        if joined_by is None:
            return parts[0]
        return Or(tuple(parts)) if joined_by == "OR" else And(tuple(parts))

    def _clause(self, depth: int) -> Query:
        if self.next.kind == "NOT" and depth <= _DEEPEST:
            self._take()
            return Not(self._clause(depth + 1))
        left = self._operand(depth)
        while self.next.kind == "near":
            token = self._take()
            name, slash, number = token.text.upper().partition("/")
            if slash and not re.fullmatch("[0-9]{1,4}", number):
                raise self.broken(f"{name}/ needs a number of words, as in {name}/3.", token)
            depth += 1
            distance = int(number) if slash else _NEAR_BY_DEFAULT
            left = Near(left, self._operand(depth), distance, ordered=name == "PRE")
            if any(isinstance(part, And | Not) for part in walk(left)):
                raise self.broken(
                    f"{name} joins words, phrases and ORs of them, not AND or NOT.", token
                )
        return left

    def _operand(self, depth: int) -> Query:
        if depth > _DEEPEST:
            raise self.broken(f"The query is nested more than {_DEEPEST} deep. Simplify it.")
        token = self._take()
        match token.kind:
            case "word" | "quoted" | "braced":
                return self._phrase(token)
            case "field":
                name = token.text.lower()
                name = _DATABASE_FIELDS.get(name, name)
                if name not in FIELDS:
                    raise self.broken(
                        f'"{token.text}" is not a field; if it is a word, put it in quotes. '
                        + suggest(name, FIELDS),
                        token,
                    )
                return InField(name, self._operand(depth + 1))
            case "(":
                inside = self.query(depth + 1)
                if self._take().kind != ")":
                    raise self.broken("This bracket is never closed. Add the closing one.", token)
                return inside
            case "stray":
                cause = f"This {token.text} has no partner. Add one, or remove it."
            case "end":
                cause = "The query ends where a word is needed. Add one."
            case _:
                cause = (
                    f'A word or phrase is needed before "{token.text}". '
                    "To look for an operator as a word, put it in quotes."
                )
        raise self.broken(cause, token)

    def _phrase(self, token: _Token) -> Phrase:
        if not re.search(r"[^\W_]", token.text):
            raise self.broken(
                "This term has no letter or digit. Operators are AND, OR and NOT.", token
            )
        if token.kind == "word" and token.text.startswith(("-", "!")):
            raise self.broken("To leave a word out, write NOT before it.", token)
        if token.kind == "word" and re.search(r"^['‘]|['’]$|[\[\]|~<>]", token.text):
            raise self.broken(
                'Write phrases in "double quotes", and use AND, OR, NOT and NEAR/n.', token
            )
        return Phrase(" ".join(token.text.replace('"', " ").split()))

    def _take(self) -> _Token:
        token, self.next = self.next, next(self._tokens, self.next)
        return token

    def broken(self, cause: str, token: _Token | None = None) -> InputError:
        place = (token or self.next).place
        start = max(0, place - 50)
        shown = self._text[start : place + 30]
        return InputError(
            f"The query cannot be read:\n  {shown}\n  {' ' * (place - start)}^\n{cause}"
        )


def _tokens(text: str) -> Iterator[_Token]:
    for match in _TOKEN.finditer(text):
        kind = str(match.lastgroup)
        found = match[kind]
        yield _Token(
            found.upper() if kind in ("bracket", "operator") else kind, found, match.start(kind)
        )
    yield _Token("end", "", len(text))
