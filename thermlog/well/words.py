"""Reads descriptions of rock as a geologist means them.

A text is cut into words, to which data/rock_words.toml gives kinds. The first rock that no word
makes minor is the main rock, with those that are joined to it. The rest are minor parts.
"""

import re
import tomllib
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache, lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

from msgspec import Struct

from thermlog.base.catalog import ROCK_GROUPS, SEDIMENTS
from thermlog.base.log_kinds import DATA

_LATER_SHARE = 0.2  # of a rock that is named after the main one, with no word on its amount
_MOST_MINOR = 0.4  # of all minor parts together
_LEAST_MAIN = 0.15  # of stated shares
_LEAST_KNOWN = 0.5  # of a text's rock, or what is known is only a minor part
_BREAKS = ("comma", "dot", "colon", "bracket")
_NOUNS = ("rock", "ditto")
# A dot after the first kinds, or before the second, only ends an abbreviation.
_LEAD_ON = ("amount", "hedge", "adjective", "join", "interbedded")
_FOLLOW_ON = ("form", "join", "number", "percent", *_BREAKS)
_IDLE = ("plain", "unknown", "detail")  # a clause of these alone says nothing of the rock
_CLAUSE_END = re.compile(r"[;|]|,(?!(?<=\d,)\d ?%)")
_TOKEN = re.compile(r"\d+(?:\.\d+)?(?: ?- ?\d+)? ?%?|[^\W\d_]+|[-,;|.:=()/&+\"]")


class RockWords(NamedTuple):
    """What a description says of the rock. Both fields are empty where it is not understood."""

    shares: Mapping[str, float]  # add up to 1, or less where a part is of something unknown
    main: tuple[str, ...]  # largest first


class _Word(Struct, frozen=True, eq=False):
    kind: str
    rock: str = ""  # a rock or a group; empty for a rock that is none of ours
    share: float = 0
    trait: str = ""


class _Mention(Struct):
    word: _Word
    share: float | None  # None for a main rock, and below 0 for one that is denied
    stated: float | None = None


_UNKNOWN, _END, _SOME = _Word("unknown"), _Word("comma"), _Word("amount", share=0.1)
_PLAIN, _QUALITY = _Word("plain"), _Word("unknown", trait="quality")
_NOT_UNDERSTOOD = RockWords({}, ())


def read_words(texts: Sequence[str]) -> list[RockWords]:
    """The rock of each row of a description, from the top down; "as above" repeats the last one.

    >>> [row.shares for row in read_words(["Lst, wh, no shale", "a/a, tr coal", "Zorgite w/ coal"])]
    [{'limestone': 1.0}, {'limestone': 0.98, 'coal': 0.02}, {}]
    """
    rows, above = [], _NOT_UNDERSTOOD
    known: dict[tuple[_Word, ...], RockWords] = {}
    for text in texts:
        if not text.strip():
            rows.append(_NOT_UNDERSTOOD)
            continue
        if (gist := _gist(text)) in known:
            above = known[gist]
        else:
            mentions = _read(gist)
            above = _mix(mentions, above)
            if not any(mention.word.kind == "ditto" for mention in mentions):
                known[gist] = above
        rows.append(above)
    return rows


def rock_of_heading(text: str) -> tuple[str, ...]:
    """The rocks that a heading or a legend's entry is, if it is nothing but their name.

    >>> rock_of_heading("Kalkstein"), rock_of_heading("SAND_PCT"), rock_of_heading("Sand top")
    (('limestone',), ('sandstone',), ())
    """
    words = [w for w in _words(text) if w.kind not in (*_BREAKS, "unit")]
    if len(words) != 1 or words[0].kind != "rock" or not words[0].rock:
        return ()
    return _rocks(words[0])


def _rocks(word: _Word) -> tuple[str, ...]:
    return ROCK_GROUPS.get(word.rock, (word.rock,))


def _tokens(text: str) -> list[str]:
    text = re.sub(r"\n| - ", ";", re.sub(r"(?<=\d) - (?=\d)", "-", text))
    text = re.sub(r"(?<=\d),(?=\d ?%)", ".", text)
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text)
    text = unicodedata.normalize("NFKD", text.casefold())
    return _TOKEN.findall(re.sub("[\u0300-\u036f]", "", text))


@cache
def _vocabulary() -> tuple[dict[str, _Word], set[str], dict[str, Any]]:
    """The words and phrases, the beginnings of the phrases, and the rules for unlisted words."""
    table = tomllib.loads((DATA / "rock_words.toml").read_text("utf-8"))
    words, beginnings = {}, set()
    for entry in table.pop("words"):
        spellings = entry.pop("words").split()
        word = _Word(**entry)
        for spelling in spellings:
            parts = re.findall(r"[a-z]+|[^a-z_]", spelling)
            words[" ".join(parts)] = word
            beginnings |= {" ".join(parts[:n]) for n in range(1, len(parts))}
            if "_" in spelling and word.kind == "rock":
                words["".join(parts)] = word
    table["heads"] = table["heads"].split()
    table |= {key: tuple(table[key].split()) for key in ("rock_endings", "adjective_endings")}
    return words, beginnings, table


@lru_cache(maxsize=65536)
def _listed(spelling: str) -> _Word | None:
    """The entry of a word or phrase, or of the one that it is an inflection of."""
    words, _, rules = _vocabulary()
    stems = (spelling.removesuffix(a) + b for a, b in rules["inflections"] if spelling.endswith(a))
    return words.get(spelling) or next((words[s] for s in stems if s[3:] and s in words), None)


@lru_cache(maxsize=16384)
def _classify(token: str) -> tuple[_Word, ...]:
    """What one token is. A compound such as "Sandlagen" is several words."""
    if token[0].isdigit():
        ends = [float(end) for end in token.rstrip("% ").split("-")]
        share = sum(ends) / len(ends) / 100
        return (_PLAIN if share > 1 else _Word("percent" if "%" in token else "number", "", share),)
    if word := _listed(token):
        return (word,)
    words, _, rules = _vocabulary()
    for cut in range(3, min(len(token) - 2, 30)):
        last = _listed(token[cut:])
        is_torn = "stone" in token[cut - 1 : cut + 4] and token[cut] == "t"  # "greens-tone"
        if last and last.kind not in ("join", "ditto", "of", "in") and not is_torn:
            *_, before = first = _classify(token[:cut])
            is_known = before.kind != "unknown" and (before.kind != "rock" or before.rock)
            if is_known and (before.trait != "with" or cut > 3):  # not "con-sists"
                is_one = last.kind == "name" or (last.kind == "rock" and before.kind != "amount")
                return (last,) if is_one else (*first, last)
    for head in rules["heads"]:
        if token.endswith((head, head + "s", head + "e")):
            return (words[head],)
    if len(token) > 5 and token.endswith(rules["rock_endings"]):
        return (_Word("rock"),)
    return (_QUALITY if token.endswith(rules["adjective_endings"]) else _UNKNOWN,)


def _words(text: str) -> Iterator[_Word]:
    """The words of a text, each phrase as one."""
    tokens, beginnings = _tokens(text), _vocabulary()[1]
    start = 0
    while start < len(tokens):
        phrase, found = tokens[start], _classify(tokens[start])
        start = end = start + 1
        while phrase in beginnings and end < len(tokens):
            end += 1
            if tokens[end - 1] != "-":
                phrase += " " + tokens[end - 1]
                if word := _listed(phrase):
                    found, start = (word,), end
        yield from found


@lru_cache(maxsize=65536)
def _clause(text: str, is_first: bool) -> tuple[_Word, ...]:
    """The words of a clause and its end; none for a later one that says nothing of the rock."""
    words = tuple(_words(text))
    return (*words, _END) if is_first or any(w.kind not in _IDLE for w in words) else ()


def _gist(text: str) -> tuple[_Word, ...]:
    """The words of a text, with each run of idle clauses as one. Many texts have the same."""
    first, *others = _CLAUSE_END.split(text)
    words, is_idle = _clause(first, True), False
    for clause in others:
        found = _clause(clause, False)
        words += (_PLAIN, _END, *found) if found and is_idle else found
        is_idle = not found
    return words


def _tidy(words: Sequence[_Word]) -> list[_Word]:
    """The words without idle dots and hyphens, and with those settled that depend on the rest."""
    numbers = [w.share for w in words if w.kind in ("number", "percent")]
    host, *others = [word.rock for word in words if word.kind == "rock"] or [""]
    are_shares = bool(others) and abs(sum(numbers) - 1) < 0.051
    has_dunham = any(word.trait == "dunham" for word in words)
    kept = [_END]
    for word, after in pairwise([*words, _END]):
        before = kept[-1]
        shortens = before.kind in _LEAD_ON or before.trait == "either" or after.kind in _FOLLOW_ON
        if word.kind == "dot" and shortens:
            continue
        if word.trait == "hyphen" and not before.kind == after.kind == "rock":
            continue
        if word.kind == "colon" and are_shares and after.kind in ("number", "percent"):
            continue
        if word.kind == "number" and are_shares:
            word = _Word("percent", share=word.share)
        elif word.trait in ("dunham", "texture"):
            # Dunham's names tell a carbonate's texture, and "mudstone" may be one of them.
            if host in ("limestone", "dolomite") and before.kind in ("colon", "bracket"):
                word = _Word("rock", host)
            elif has_dunham:
                word = _Word("rock", host if host == "dolomite" and not are_shares else "limestone")
        kept.append(word)
    return kept[1:]


def _read(gist: Sequence[_Word]) -> list[_Mention]:
    """The rocks that a text mentions, leaving out the name of a formation that leads it."""
    words = _tidy(gist)
    is_name = False
    for at, word in enumerate(words):
        is_name |= word.kind == "unknown" or word.trait == "name"
        is_name |= word.kind == "rock" and word.rock in ("", *ROCK_GROUPS)
        if word.kind == "name" or (word.kind == "colon" and is_name):
            rest = words[at + 1 :]
            end = next((n for n, w in enumerate(rest) if w.kind in _BREAKS), None)
            opening = rest if word.kind == "name" else rest[:end]
            if any(mention.share is None for mention in _mentions(opening)):
                return _mentions(rest)
        if word.kind in (*_BREAKS, "amount", "percent", "interbedded"):
            break
    return _mentions(_with_unknown_rock(words))


def _with_unknown_rock(words: list[_Word]) -> list[_Word]:
    """The words, with an unknown one that opens them as their rock: "Blorp, grey, coal"."""
    for at, word in enumerate(words):
        if word.kind in ("comma", "dot", "bracket") and _UNKNOWN in words[:at]:
            return [_Word("rock"), _END, _PLAIN, *words[at:]]
        if word.kind not in ("unknown", "plain", "adjective", "hedge"):
            break
    return words


def _form(words: list[_Word], at: int, leads: bool) -> _Word | None:
    """The word that makes the rock at this place a part of another, as in "shale streaks"."""
    end = at + 1
    while words[end].kind == "join" and words[end + 1].kind == "rock":
        end += 2  # "sand and silt streaks"
    word, after = words[end], words[end + 1]
    if leads and end > at + 1 and word.trait != "size":
        return None
    if word.kind == "suffix" or (word.kind == "form" and after.kind != "of"):
        return word
    if word.kind in ("bracket", "colon"):  # "coal (trace)"
        word, after = after, words[end + 2]
    is_last = word.kind == "amount" and word.trait != "with" and after.kind in _BREAKS
    return word if is_last and end == at + 1 else None


def _mentions(words: list[_Word]) -> list[_Mention]:
    """Each rock that the words name, as a main rock or with its share."""
    words = [*words, _END, _END, _END]
    found: list[_Mention] = []
    reserve: list[_Mention] = []  # the main rock if no other is: "coal seam", "pebbles"
    last: _Mention | None = None  # the last rock that a noun named
    scope: _Word | None = None  # the word that gives the amount of this clause's rocks
    pending: list[float] = []  # percentages that wait for their rocks
    mains, start, joined, interbedded = 0, 0, False, False  # start: where this clause begins
    for at, word in enumerate(words[:-3]):
        kind, before, after = word.kind, words[at - 1], words[at + 1]
        if kind in _BREAKS:
            scope, pending, start = None, [], at + 1
            # A list goes on over its commas: "sand, silt and clay".
            joined = before.kind == "rock" and bool(before.rock) and kind == "comma"
            joined &= after.kind == "rock" and after.trait != "either"
        elif kind == "join" or (word.trait == "with" and interbedded and mains == 1):
            # In "limestone, grey and white chert" it is the colours that are joined.
            joined = at == start or any(w.kind in _NOUNS for w in (*words[start:at], after))
        elif kind == "interbedded":
            interbedded = scope is None
        elif kind == "in" and not mains:
            scope = None
        elif kind == "detail":
            pending, scope = [], scope or (_SOME if mains else None)
        elif kind == "amount" and (scope is None or scope.share > 0):
            scope = word
            if word.trait == "with" and not found and before is _UNKNOWN:
                found, mains = [_Mention(_Word("rock"), None)], 1
        elif kind == "form":
            if word.trait == "coarse" and not start and scope is None:
                reserve = [_Mention(_Word("rock", "sandstone"), None)]
            looks_on = after.kind == "of" or (before.kind != "rock" and not word.trait)
            if looks_on and (scope is None or word.share == 0):
                scope = word
        elif kind == "percent" and after.kind != "detail":
            waiting = [m for m in found if m.share is None and m.stated is None]
            if waiting and after.kind == "join" and words[at + 2].kind == "percent":
                waiting[0].stated = word.share  # "Sst/Sh 70/30"
            elif last and last.stated is None and (before.kind == "rock" or after.kind in _BREAKS):
                last.stated = word.share
            else:
                pending = [*pending, word.share] if before.kind == "join" else [word.share]
        elif kind in ("rock", "adjective") or (kind == "ditto" and not found):
            marker, form = before if before.kind == "hedge" else scope, _form(words, at, not mains)
            marker = form if form and (marker is None or form.share <= 0) else marker
            # Of two nouns the last is the rock: "chalk marl".
            is_first = after.kind == "rock" and after.trait != "either" and not interbedded
            if kind == "adjective" or (is_first and not _form(words, at + 1, False)):
                found += [_Mention(word, (marker or _SOME).share)] * (kind != "ditto")
                continue
            share: float | None
            if marker:
                share = marker.share
            elif joined and last and (mains or (last.share or 0) > 0):
                share = last.share
            elif word.trait == "either" and not pending and mains:
                share = _SOME.share
            else:
                share = None if mains < 1 + interbedded else _LATER_SHARE
            if marker and marker.trait == "whole" and not start:
                reserve.append(_Mention(word, None))
            found.append(
                last := _Mention(word, share, pending[0] if pending and share != 0 else None)
            )
            mains, pending, joined = mains + (share is None), pending[1:], False
    if any(m.word.trait == "coarse" and m.share is None for m in found):
        # The hard rocks that are named after a gravel are its pebbles.
        found = [m for m in found if m.word.rock in SEDIMENTS or m.stated or m.share is None]
    return found if mains else found + reserve


def _mix(mentions: Sequence[_Mention], above: RockWords) -> RockWords:
    """The shares that the mentions come to. The unknown has the name "" until the end."""
    stated: dict[str, float] = defaultdict(float)
    minor: dict[str, float] = defaultdict(float)
    major: dict[str, float] = defaultdict(float)
    main: list[str] = []
    denied = {rock for m in mentions if (m.share or 0) < 0 for rock in _rocks(m.word)}
    for mention in mentions:
        rocks = _rocks(mention.word)
        parts = dict.fromkeys(rocks, 1 / len(rocks))
        if mention.word.kind == "ditto":
            if len(mentions) == 1 and mention.stated is None:
                return above
            rocks, parts = above.main, {**above.shares, "": max(0, 1 - sum(above.shares.values()))}
        for rock, part in parts.items():
            if mention.stated is not None:
                stated[rock] += part * mention.stated
            elif mention.share is None and (len(parts) == 1 or rock not in denied):
                major[rock] = max(major[rock], part)
                main += [rock] * (rock in rocks)
            elif rock and mention.share and mention.share > 0:
                minor[rock] = max(minor[rock], part * mention.share)
    if not (stated or any(main)):
        return _NOT_UNDERSTOOD
    shares = _scaled(stated, min(1, sum(stated.values())))
    minor = {r: s for r, s in minor.items() if s > major.get(r, 0) and r not in {*main, *stated}}
    shares |= _scaled(minor, min(sum(minor.values()), _MOST_MINOR, 1 - sum(shares.values())))
    major = {rock: share for rock, share in major.items() if rock not in minor}
    for rock, share in _scaled(major, 1 - sum(shares.values())).items():
        shares[rock] = shares.get(rock, 0) + share
    shares = {rock: round(share, 12) for rock, share in shares.items() if rock and share > 1e-9}
    shares = dict(sorted(shares.items(), key=lambda item: -item[1]))
    if stated:
        main = [r for r in shares if shares[r] >= _LEAST_MAIN and (r in stated or r in main)]
    leading = tuple(rock for rock in shares if rock in main)
    known, opens = sum(shares.values()), mentions[0].word
    # Of two equal parts the first is the main one, so "soapstone and coal" is no coal.
    opens_unknown = opens.kind == "rock" and not (opens.rock or opens.trait)
    is_minor = known < _LEAST_KNOWN + (1e-9 if opens_unknown else -1e-9)
    return RockWords(shares, leading) if leading and not is_minor else _NOT_UNDERSTOOD


def _scaled(shares: Mapping[str, float], total: float) -> dict[str, float]:
    size = sum(shares.values())
    return {rock: share * total / size for rock, share in shares.items()} if size else {}
