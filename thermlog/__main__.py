"""The `thermlog` command."""

from thermlog.process import leave, tune_process


def main() -> None:
    tune_process()  # before any import, since it makes them faster too
    from thermlog import cli

    try:
        cli.main()
    except SystemExit as ending:
        leave(ending)


# CPython keeps frames in blocks of 16 KiB, and maps and frees one each time that a call crosses an
# edge: hundreds of times in nested imports. So large a frame takes a block with room for them all.
main.__code__ = main.__code__.replace(co_stacksize=2**15)

if __name__ == "__main__":
    main()
