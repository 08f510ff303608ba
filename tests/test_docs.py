"""The manual is run: its `sh` commands, its Python, its configs, its links and its tables."""

import re
import shlex
import shutil
import tomllib
from pathlib import Path

import pytest
import reference
from helpers import ROOT, call

from thermlog.base.config import build_config

PAGES = [
    ROOT / "README.md",
    ROOT / "sample_logs" / "README.md",
    *sorted(reference.DOCS.glob("*.md")),
]
QUOTING = ("README.md", "tutorial.md")  # each `text` block is from the commands above it


def run_commands(lines, may_warn=True):
    """What each of thermlog's commands among the lines prints."""
    printed = []
    for command in (shlex.split(x, comments=True) for x in lines if x.startswith("thermlog ")):
        is_saved = ">" in command
        printed.append(call(*command[1 : -2 if is_saved else None]))
        assert may_warn or "Warning" not in printed[-1].stderr
        if is_saved:
            Path(command[-1]).write_bytes(printed[-1].stdout_bytes)
    return [" ".join(each.stdout.split()) for each in printed]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


@pytest.fixture(autouse=True)
def _as_in_a_clone(_in_a_scratch_folder):
    for name in ("sample_logs", "sample_field", "configs"):
        shutil.copytree(ROOT / name, name)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_page(page):
    text = page.read_text("utf-8")
    assert reference.renewed(text) == text, "run `make reference`"
    for target, anchor in re.findall(r"\]\((?!http)([^)#]+)#?([^)]*)", text):
        assert (page.parent / target).exists(), target
        assert not anchor or anchor in anchors(page.parent / target), f"{target}#{anchor}"
    printed = []
    for language, block in re.findall(r"```(\w+)\n(.*?)```", text, re.DOTALL):
        if language == "sh":
            lines = block.replace("\\\n", " ").splitlines()
            printed = run_commands(lines, may_warn=page.name != "tutorial.md")
        elif language == "text" and page.name in QUOTING:
            for line in block.splitlines():
                assert " ".join(line.split()) in " ".join(printed)
        elif language == "python":
            exec(block, {})
        elif language == "toml":
            build_config(tomllib.loads(block))


@pytest.mark.parametrize("config", sorted((ROOT / "configs").iterdir()), ids=lambda path: path.name)
def test_example_config(config):
    assert len(run_commands(line.lstrip("# ") for line in config.read_text().splitlines())) == 1


def test_the_readme_lists_every_page():
    assert all(f"docs/{page.name}" in PAGES[0].read_text("utf-8") for page in PAGES[2:])
