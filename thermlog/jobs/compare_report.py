"""What `compare` says: first why two results may differ, then where they do; and its JUnit file."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from xml.etree import ElementTree

from thermlog.base.notices import counted, some_of
from thermlog.files.text import one_line
from thermlog.jobs.compare import Check, Comparison
from thermlog.jobs.compare_origin import Change, changes, not_default
from thermlog.jobs.workdir.guard import Guard
from thermlog.jobs.workdir.write import write_files

_KINDS = ("Setting", "Input", "Version")  # in the order of their lines
_MOST_NAMED = 3  # wells, values of one key, or curves


def report_lines(result: Comparison, verbose: bool) -> Iterator[str]:
    """The causes, a line for each well or with `verbose` for each difference, and a count."""
    yield from _causes(result, verbose)
    different = [check for check in result.checks if check.differences]
    if verbose:
        yield from (f"{check.file}: {check.subject}: {check.difference}" for check in different)
    else:
        wells: dict[str, list[Check]] = {}
        for check in different:
            wells.setdefault(check.well, []).append(check)
        yield from map(_well_line, wells.values())
    files, changed = (len({check.file for check in each}) for each in (result.checks, different))
    if changed:
        hint = "" if verbose else " --verbose lists each difference."
        yield f"{changed} of {files} files differ.{hint}"
    else:
        yield f"No differences in {counted(files, 'file')}."


def _well_line(checks: Sequence[Check]) -> str:
    """A well's missing or stale files, or else its worst difference; then what else differs."""
    worst = max(checks, key=lambda check: max(check.differences).size)
    shown = [check for check in checks if check.subject == "file"] or [worst]
    line = "; ".join(f"{c.file}: {c.subject}: {max(c.differences).text.rstrip('.')}" for c in shown)
    others = list(dict.fromkeys(check.subject for check in checks if check not in shown))
    return f"{line}. Also {some_of(others, _MOST_NAMED)}." if others else line


def _causes(result: Comparison, verbose: bool) -> Iterator[str]:
    """What differs in the settings, inputs and version, once for all the wells that share it."""
    origins = [((f.folder / f.name).as_posix(), *pair) for f, pair in result.origins.items()]
    wells = {well for well, _, _ in origins}
    failed = wells & {check.well for check in result.checks if check.differences}
    blind = [
        (w, new) for w, old, new in origins if w in failed and new.settings and not old.settings
    ]
    found = [(well, change) for well, old, new in origins for change in changes(old, new)]
    if blind:
        own = [(well, change) for well, new in blind for change in not_default(new)]
        yield "The baseline records no settings. " + (
            "In the actual run, these are not the default:"
            if own
            else "The actual run has the default ones."
        )
        found = own + found
    yield from _grouped(found, len(wells), verbose)
    records = (each.settings for well, *pair in origins if well in failed for each in pair)
    if failed and not found and all(records):
        yield "The recorded settings, inputs and version are the same."


def _grouped(found: Iterable[tuple[str, Change]], total: int, verbose: bool) -> Iterator[str]:
    """A line for each change, with its wells. A key that has many values shows only the first."""
    subjects: dict[tuple[str, str], dict[str, dict[str, None]]] = {}
    for well, (kind, subject, text) in sorted(found, key=lambda each: _KINDS.index(each[1].kind)):
        subjects.setdefault((kind, subject), {}).setdefault(text, {})[well] = None
    most = total if verbose else _MOST_NAMED
    for (kind, subject), texts in subjects.items():
        shown = list(texts) if verbose else list(texts)[:most]
        for text in shown:
            wells = list(texts[text])
            where = f"all {total} wells" if len(wells) == total > 1 else some_of(wells, most)
            yield f"{kind} {subject}: {text} ({where})"
        if left := len(texts) - len(shown):
            yield f"{kind} {subject}: {counted(left, 'more value')} in other wells"


def write_junit(path: Path, result: Comparison, guard: Guard) -> None:
    """Writes a JUnit report with a test case for each check. Each failure holds the causes too."""
    checks, causes = result.checks, [one_line(line) for line in _causes(result, verbose=False)]
    counts = {"tests": str(len(checks)), "failures": str(sum(bool(c.difference) for c in checks))}
    root = ElementTree.Element("testsuites", counts)
    suite = ElementTree.SubElement(root, "testsuite", counts, name="thermlog compare", errors="0")
    for check in checks:
        names = {"classname": one_line(check.file), "name": one_line(check.subject)}
        case = ElementTree.SubElement(suite, "testcase", names)
        if message := one_line(check.difference):
            failure = ElementTree.SubElement(case, "failure", message=message)
            failure.text = "\n".join([*causes, message])
    if causes:
        ElementTree.SubElement(suite, "system-out").text = "\n".join(causes)
    ElementTree.indent(root)
    write_files({path: [ElementTree.tostring(root, "utf-8", xml_declaration=True), b"\n"]}, guard)
