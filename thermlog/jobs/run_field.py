"""`run --field`: the wells share what each formation is made of, and are then run with that."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache

from msgspec import UNSET, Struct
from msgspec.structs import replace

from thermlog.base.catalog import ROCKS
from thermlog.base.errors import ThermlogError
from thermlog.base.notices import Kind, Notice, notice
from thermlog.conductivity.chain import own_rocks
from thermlog.conductivity.neighbours import SharedRock, as_description, shared_rocks
from thermlog.files.output import csv_bytes
from thermlog.files.tables.lab import equations_for
from thermlog.jobs.batch.dispatch import run_first_pass
from thermlog.jobs.batch.kept import keep, recall
from thermlog.jobs.batch.task import Outcome, Task
from thermlog.jobs.run import RunJob
from thermlog.jobs.workdir.folder import LITHOLOGY_TABLE
from thermlog.jobs.workdir.freshness import fingerprint_of
from thermlog.jobs.workdir.write import write_files
from thermlog.records.formations import matching_names
from thermlog.records.result import WellResult
from thermlog.records.summaries.run import FormationRocks
from thermlog.records.well import Well


class _Share(Struct, frozen=True):
    """What a well told the others, and the rows of the field's table for its formations."""

    own: list[FormationRocks]
    rows: dict[str, SharedRock]  # by its own name for each


class RunFieldJob(RunJob, frozen=True, kw_only=True):
    """`run` in two passes. The first only finds each well's rocks."""

    def share_rocks(
        self, tasks: Sequence[Task], jobs: int | None, scheduler: str | None
    ) -> tuple[list[SharedRock], list[Task]]:
        """Writes lithology.csv. Gives its rows, and the tasks that will write each well's files."""
        table, guard = self.folder / LITHOLOGY_TABLE, self.guard.sparing(*self.tables)
        guard.check(table, b"".join(_table_bytes([])))  # before any well, to do no work in vain
        shared, tasks = run_first_pass(tasks, jobs, scheduler, _combine)
        if shared:
            write_files({table: _table_bytes(shared)}, guard)
        return shared, tasks

    def advice(self, tasks: Sequence[Task], outcomes: Sequence[Outcome]) -> Iterator[Notice]:
        yield from super().advice(tasks, outcomes)
        if not any(task.share and task.share.rows for task in tasks):
            text = "--field changed nothing, since no formation was logged in two or more wells."
            yield notice(Kind.SETTING_UNUSED, text, "It needs several wells, and their tops.")

    def first_pass(self, task: Task) -> Outcome:
        source = self.read(task)
        with suppress(OSError, ValueError):
            old = self.summary(task.name)
            is_current = (old.own_fingerprint or old.fingerprint) == source.fingerprint
            if self.resume and is_current and old.formation_rocks is not UNSET:
                return Outcome(found=old.formation_rocks)
        try:
            well = source.as_well(task, self.config)
            rocks = own_rocks(self.with_tables(well), self.config, cache(equations_for))
            return Outcome(found=rocks, kept=keep(task, source._replace(raws=[], parsed=well)))
        except ThermlogError:  # the second pass reports it, as a plain run would
            return Outcome(found=[])

    def work(self, task: Task) -> Outcome:
        source, share = recall(task) or self.read(task), task.share
        own = fingerprint = source.fingerprint
        if share.rows:  # their shares alone, so that --resume skips a well that they leave as it is
            shares = [(name, row.percent) for name, row in share.rows.items()]
            fingerprint = fingerprint_of([], [own], [], shares)

        def chain(well: Well) -> WellResult:
            result = self.chain(_with_rows(well, share.rows))
            summary = replace(result.run_summary, formation_rocks=share.own, own_fingerprint=own)
            return replace(result, run_summary=summary)

        return self._write(task, source, fingerprint, chain)


def _combine(
    wells: Sequence[list[FormationRocks]], errors: Sequence[str]
) -> tuple[list[SharedRock], list[_Share]]:
    shared = shared_rocks(wells)
    names = [row.formation for row in shared]
    matches = (matching_names([each.formation for each in own], names) for own in wells)
    return shared, [
        _Share(own, {name: shared[at] for name, at in found.items()})
        for own, found in zip(wells, matches, strict=True)
    ]


def _with_rows(well: Well, rows: Mapping[str, SharedRock]) -> Well:
    """The well with these rows, but for those of which the user has passed back a copy."""
    given = [name for each in well.descriptions for name in each.formation[each.pooled].tolist()]
    kept = matching_names(list(rows), given)
    new = as_description({k: row for k, row in rows.items() if k not in kept}, LITHOLOGY_TABLE)
    return replace(well, descriptions=(*well.descriptions, new))


def _table_bytes(shared: Sequence[SharedRock]) -> Iterator[bytes]:
    """lithology.csv, in a form that `--lithology` reads."""
    headings = ["formation", "source", "wells", *(f"{rock} (%)" for rock in ROCKS)]
    cells = ([row.formation, "field", row.wells, *row.percent.values()] for row in shared)
    return csv_bytes(headings, (dict(zip(headings, row, strict=True)) for row in cells))
