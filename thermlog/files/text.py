"""Any text file -> UTF-8 with plain line ends."""

import codecs
import hashlib
import re
from collections.abc import Iterator
from contextlib import contextmanager
from io import BufferedReader
from pathlib import Path

from thermlog.base.errors import FileError
from thermlog.notices import Kind, warn

MAX_BYTES = 2**30

_WESTERN_SIGNS = b"\x85\x91\x92\x93\x94\x95\x96\x97\xa0\xa9\xab\xae"
# Standing alone, these can be nothing else.
_SURE_SIGN = "(?i)[°º±]|(?<![a-z])µ|(?<=[mt])[²³](?![a-z])|[”’–](?![@-~])"
_WORD_END = r'[\0- ,;:|"]'
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@contextmanager
def _opened(path: Path) -> Iterator[BufferedReader]:
    try:
        if not path.is_file():
            cause = "not a plain file" if path.exists() else "no such file"
            raise FileError(f"{path}: {cause}. Check the path.")
        if path.stat().st_size > MAX_BYTES:
            raise FileError(f"{path}: over the limit of 1 GiB a file. Split it by depth.")
        with path.open("rb") as file:
            yield file
    except OSError as error:
        raise FileError(
            f"{path}: cannot be read ({error.strerror}). Check its permissions."
        ) from None


def read_bytes(path: Path) -> bytes:
    with _opened(path) as file:
        raw = file.read()
    if not raw or raw.isspace():
        raise FileError(f"{path}: the file is empty. Export or copy it again.")
    return raw


def file_sha256(path: Path) -> str:
    with _opened(path) as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def to_utf8(raw: bytes, path: Path) -> bytes:
    """The text as UTF-8 with LF line ends. It warns where the encoding had to be judged."""
    if encoding := _wide_encoding(raw):
        try:
            raw = raw.decode(encoding).encode()
        except UnicodeError:
            raise FileError(f"{path}: broken {encoding} text; the file may be cut.") from None
    raw = raw.removeprefix(codecs.BOM_UTF8)
    if not raw.isascii() and not _is_utf8(raw):
        encoding = _code_page(raw)
        text = _decoded(raw, encoding)
        if words := _ambiguous_words(text):
            warn(
                Kind.ENCODING_JUDGED,
                f"{path.name} is not UTF-8. It was read as {encoding}, which gives {words}.",
                "If that is garbled, save the file as UTF-8.",
            )
        raw = text.encode()
    if b"\r" in raw:
        raw = raw.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if raw[-200:].rstrip().endswith((b"\x1a", b"\0")):
        raw = raw.rstrip(b"\x1a\0 \n") + b"\n"
    if b"\0" in raw:
        line = raw.count(b"\n", 0, raw.index(b"\0")) + 1
        raise FileError(f"{path}, line {line}: binary data, not text. Export it as LAS or CSV.")
    return raw


def _wide_encoding(raw: bytes) -> str:
    marked = next((encoding for mark, encoding in _MARKS if raw.startswith(mark)), "")
    head = raw[:200]
    if marked or head.count(0) < len(head) / 3:
        return marked
    return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"


def _is_utf8(raw: bytes) -> bool:
    try:
        raw.decode()
    except UnicodeDecodeError:
        return False
    return True


def _decoded(raw: bytes, code_page: str) -> str:
    """In a file that is UTF-8 but for a few bytes, only those are read by the code page."""
    table = "".join(bytes([b]).decode(code_page, "ignore") or chr(b) for b in range(256))
    text = raw.decode(errors="surrogateescape")
    stray = len(text) - len(raw.decode(errors="ignore"))
    if len(raw) - len(text) > stray:
        return re.sub("[\udc80-\udcff]", lambda match: table[ord(match[0]) - 0xDC00], text)
    return codecs.charmap_decode(raw, "strict", table)[0]


def _ambiguous_words(text: str) -> str:
    """The first words that another code page would spell otherwise.

    No test of the bytes tells Turkish from Icelandic, or Korean from Chinese, in a few names.
    Their owner can, at a glance.
    """
    words: dict[str, None] = {}
    for run in re.finditer(r"[^\0-\x7f]+", text):
        if len(run[0]) == 1 and re.compile(_SURE_SIGN).match(text, run.start()):
            continue
        before = re.split(_WORD_END, text[max(run.start() - 20, 0) : run.start()])[-1]
        rest = re.split(_WORD_END, text[run.start() : run.start() + 20])[0]
        words[repr(before + rest)] = None
        if len(words) == 3:
            break
    return ", ".join(words)


def _code_page(raw: bytes) -> str:
    """Western accents stand inside Latin words; Cyrillic letters stand with their own kind."""
    head = raw[:1_000_000]
    if _is_dos_cyrillic(head):
        return "cp866"
    letters = len(re.findall(rb"[\xc0-\xd6\xd8-\xf6\xf8-\xff]", head))
    among_latin = len(re.findall(rb"(?<=[A-Za-z])[\xc0-\xff]|[\xc0-\xff](?=[A-Za-z])", head))
    words_or_metre = re.search(rb"[\xc0-\xff]{3}|\.[\xec\xcc]\s", head)
    return "Windows-1251" if words_or_metre and among_latin < letters / 3 else "Windows-1252"


def _is_dos_cyrillic(head: bytes) -> bool:
    """Code page 866 has most of its letters where the Windows pages have signs."""
    runs = re.findall(rb"(?<![A-Za-z\x80-\xff])[\x80-\xff]{2,}(?![A-Za-z\x80-\xff])", head)
    # Neither the rules of a drawn table, nor quotes and dashes, nor pieces of UTF-8.
    words = [
        run
        for run in runs
        if not re.search(rb"(.)\1\1", run) and run.strip(_WESTERN_SIGNS) and not _is_utf8(run)
    ]
    windows = sum(bool(re.fullmatch(rb"\xab?[\xc0-\xff\xa8\xb8]+\xbb?", word)) for word in words)
    dos = sum(min(word) < 0xB0 and not re.search(rb"[\xb0-\xdf\xf2-\xff]", word) for word in words)
    return dos + len(re.findall(rb"\.[\xac\x8c]\s", head)) > windows


def one_line(text: str) -> str:
    """Text that cannot start a new line, in any reader."""
    if not text.isprintable():
        text = "".join(c if c.isprintable() else " " for c in text)
    return " ".join(text.split())
