"""The logs that thermlog can use, and the ranked mnemonics that each goes by."""

import tomllib
from pathlib import Path

from msgspec import Struct, convert

DATA = Path(__file__).parents[1] / "data"


class Log(Struct, frozen=True):
    title: str
    quantity: str  # a key of units.UNITS
    possible: tuple[float, float]  # of a single reading, in the quantity's fixed unit
    typical: tuple[float, float]  # of most of a log; tells one unit from another
    aliases: tuple[str, ...]
    starts: tuple[str, ...]  # data/logs.toml explains these
    codes: tuple[str, ...]
    last: tuple[str, ...]
    described: str = ""
    never: str = ""
    serves: str = ""


def _load() -> dict[str, Log]:
    table = tomllib.loads((DATA / "logs.toml").read_text("utf-8"))
    for entry in table.values():
        entry.setdefault("typical", entry["possible"])
        entry |= {key: entry.get(key, "").split() for key in ("aliases", "starts", "codes", "last")}
    return convert(table, dict[str, Log])


KINDS = _load()
LOGS = {name: log for name, log in KINDS.items() if not log.serves}
