"""What `run`, `heatflow` and `predict` say under --quiet, --verbose and --strict."""

import sys
from collections.abc import Iterable
from itertools import chain
from typing import NoReturn

from msgspec.structs import replace

from thermlog.base.notices import Notice, one_of_each_kind
from thermlog.cli.options import print_warnings

_MOST_HEADLINES = 30  # a batch of more wells than this prints no result line for each


class Printer:
    """Prints the results and warnings of one call, and ends it with its exit status.

    One well's warnings are printed in full, and a batch's once for each kind. Under `quiet`, only
    those that fail a `strict` call are printed.
    """

    def __init__(
        self, wells: int, quiet: bool, verbose: bool, strict: bool, as_json: bool = False
    ) -> None:
        self.wants_warnings = strict or not quiet
        self.shows_results = not quiet and not as_json
        self._by_well, self.quiet, self._verbose = verbose or wells == 1, quiet, verbose
        self.in_full = self.shows_results and self._by_well
        self.shows_headlines = self.in_full or (self.shows_results and wells <= _MOST_HEADLINES)
        self._strict, self._failing = strict, set[str]()
        self._of_wells, self._wells = list[tuple[str, Notice]](), wells

    def say(self, result: str) -> None:
        """Prints a line of results, by `print` so that the progress bar moves aside."""
        if self.shows_results:
            print(result)

    def warn_of_well(self, name: str, notices: Iterable[Notice]) -> None:
        """Prints a well's warnings below its results, or else counts them for `warn_of_call`."""
        if self._by_well and (self.in_full or self._wells == 1):
            self._print(notices)
        elif self._by_well:  # no result above them names the well
            self._print(replace(each, text=f"{name}: {each.text}") for each in notices)
        else:
            self._of_wells += [(name, each) for each in notices]

    def warn_of_call(self, *notices: Iterable[Notice], summing_up: Iterable[Notice] = ()) -> None:
        """Prints the warnings about the whole call, and those that were counted.

        The warnings in `summing_up` stand in for the wells' of the same kind.
        """
        if self.wants_warnings:
            told = {each.code for each in summing_up}
            of_wells = (each for each in one_of_each_kind(self._of_wells) if each.code not in told)
            self._print(chain(summing_up, *notices, of_wells))

    def exit(self, status: int = 0) -> NoReturn:
        """Exits with the wells' status, or with 1 if that is 0 and a warning fails the call."""
        if self._failing and not status:
            sys.stdout.flush()
            print(
                "Error: --strict fails on a serious warning or an unused input: "
                f"{', '.join(sorted(self._failing))}. The files were written.",
                file=sys.stderr,
            )
            status = 1
        sys.exit(status)

    def _print(self, notices: Iterable[Notice]) -> None:
        notices = list(notices)
        failing = [each for each in notices if self._strict and each.fails_strict]
        self._failing.update(each.code for each in failing)
        print_warnings(failing if self.quiet else notices, self._verbose, self._strict)
