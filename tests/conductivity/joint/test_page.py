"""docs/joint.md, joint.toml and the code name the same equations and parameters."""

import re
import tomllib

from helpers import ROOT

from thermlog.base.config import Config
from thermlog.base.config.build import declared_keys

PAGE = (ROOT / "docs" / "joint.md").read_text("utf-8")
TOML = (ROOT / "thermlog" / "data" / "joint.toml").read_text("utf-8")
EQUATIONS = re.findall(r"\\tag\{(.+?)\}", PAGE)
NAMES = set(re.findall(r"`([a-z][a-z_.0-9]*)`", PAGE))
NUMBERS = r"\d+\.\d+(?:(?:,|\s+and|\s+to)\s+\d+\.\d+)*"
# The page names these tables once, and then their keys alone.
SHORT = ("variety", "context.streak", "context.body")


def cited(pattern, text):
    return set(re.findall(r"\d+\.\d+", " ".join(re.findall(pattern, text, re.IGNORECASE))))


def spellings():
    """Each parameter of joint.toml, with the names that the page may give it."""
    toml = tomllib.loads(TOML)
    toml["variety"] = {key: None for variety in toml["variety"] for key in variety}
    toml |= {f"context.{name}": toml["context"].pop(name) for name in ("streak", "body")}
    return {
        f"{table}.{key}": {f"{table}.{key}", *([key] if table in SHORT else [])}
        for table, keys in toml.items()
        for key in keys
        if key != "source"
    }


def test_no_equation_number_stands_twice():
    assert len(set(EQUATIONS)) == len(EQUATIONS) > 0


def test_every_equation_that_is_cited_is_on_the_page():
    by_word = rf"\b(?:eqs?\.|equations?)\s+({NUMBERS})"
    found = {"joint.md": cited(by_word, PAGE), "joint.toml": cited(rf"\(({NUMBERS})\)", TOML)}
    for path in (ROOT / "thermlog").rglob("*.py"):
        # Elsewhere such a number is that of a paper or thesis.
        text = path.read_text("utf-8")
        if path.parent.name in ("joint", "rock") or "docs/joint.md" in text:
            found[f"{path.parent.name}/{path.name}"] = cited(by_word, text)
    assert all(found[name] for name in ("joint.md", "joint.toml", "joint/fit.py"))
    assert [(name, n) for name, numbers in found.items() for n in numbers - set(EQUATIONS)] == []


def test_every_parameter_is_named_on_the_page():
    assert [name for name, allowed in spellings().items() if not allowed & NAMES] == []


def test_every_name_on_the_page_is_a_parameter_or_a_config_key():
    config_keys = {key for key, *_ in declared_keys(Config)}
    commands = {"run", "heatflow"}
    assert NAMES - config_keys.union(SHORT, commands, *spellings().values()) == set()
