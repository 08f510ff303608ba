"""The logs that thermlog can use, and how each is recognised, as data/logs.toml lists them."""

import tomllib
from pathlib import Path

from msgspec import Struct, convert

DATA = Path(__file__).parents[1] / "data"


class Log(Struct, frozen=True):
    """One kind of log: its quantity, its plausible values, and the names that it goes by."""

    title: str
    quantity: str  # a key of units.UNITS
    possible: tuple[float, float]  # range of a single reading, in the quantity's fixed unit
    typical: tuple[float, float]  # range of a log's typical value, which tells its unit
    aliases: tuple[str, ...]
    starts: tuple[str, ...]  # data/logs.toml explains this field and those below
    codes: tuple[str, ...]
    last: tuple[str, ...]
    described: str = ""
    last_described: tuple[str, ...] = ()
    tool: str = ""
    serves: str = ""


def _load() -> dict[str, Log]:
    table = tomllib.loads((DATA / "logs.toml").read_text("utf-8"))
    for entry in table.values():
        entry.setdefault("typical", entry["possible"])
        entry |= {key: entry.get(key, "").split() for key in ("aliases", "starts", "codes", "last")}
    return convert(table, dict[str, Log])


# KINDS holds all that a curve can be recognised as. LOGS leaves out density porosity and sonic
# porosity, which are only converted back to another log.
KINDS = _load()
LOGS = {name: log for name, log in KINDS.items() if not log.serves}
