"""Opens a file, on disk or in memory: tells its format, and reads text in any common encoding."""

import codecs
import hashlib
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from io import BufferedReader, BytesIO
from pathlib import Path
from typing import TYPE_CHECKING, Self

from thermlog.base.errors import FileError
from thermlog.base.notices import Kind, warn

if TYPE_CHECKING:
    import pandas as pd

    _SystemPath = Path
else:
    _SystemPath = type(Path())  # Python 3.11 cannot subclass Path itself

_MAX_BYTES = 2**30

# Quotes, dashes and the like in Windows-1252, which are letters in code page 866.
_WESTERN_SIGNS = b"\x85\x91\x92\x93\x94\x95\x96\x97\xa0\xa9\xab\xae"
# Symbols such as the degree sign, which need no warning about the encoding when they stand alone.
_SURE_SIGN = "(?i)[°º±]|(?<![a-z])µ|(?<=[mt])[²³](?![a-z])|[”’–](?![@-~])"
_WORD_END = r'[\0- ,;:|"]'
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

HEAD = 2**21  # bytes to look at: a JSON header may hold long tables before the curves
# The marker that a tape image (TIF) puts before each record.
_TAPE_MARK = rb"[\0\x01]\0{7}....(?:\x01\0{11}...\0)?"
# LIS starts with a short physical record that holds a reel, tape or file header.
_LIS = re.compile(rb"(?:%b)?\0[\x3e-\xff]..[\x80\x82\x84]\0" % _TAPE_MARK, re.DOTALL)
_JSON = re.compile(rb'(?:\xef\xbb\xbf)?\s*(?:\[\s*)?\{\s*"(?:header|curves|data)"\s*:')


class MemoryFile(_SystemPath):
    """A name for messages, and the bytes that `read_bytes` gives for it."""

    content = b""

    @classmethod
    def holding(cls, name: str, content: bytes) -> Self:
        file = cls(name)
        file.content = content
        return file

    def absolute(self) -> Self:
        return self


def frame_file(frame: "pd.DataFrame", name: str) -> MemoryFile:
    """The frame as a text table, with the units of `attrs["units"]` in its headings.

    A named index is written as a column.
    """
    if any(each and each not in frame.columns for each in frame.index.names):
        named = [each for each in frame.index.names if each and each not in frame.columns]
        frame = frame.reset_index(named)
    units: Mapping[str, str] = frame.attrs.get("units", {})
    headings = [
        f"{label} ({units[label]})"
        if units.get(label) and not label.endswith((")", "]"))
        else label
        for label in map(str, frame.columns)
    ]
    text = frame.to_csv(sep="\t", index=False, header=headings, lineterminator="\n")
    return MemoryFile.holding(name, text.encode(errors="replace"))


@contextmanager
def _opened(path: Path) -> Iterator[BufferedReader | BytesIO]:
    """The open file. A missing, unreadable or oversized one raises an error that names it."""
    if isinstance(path, MemoryFile):
        yield BytesIO(path.content)
        return
    try:
        if not path.is_file():
            cause = "not a plain file" if path.exists() else "no such file"
            raise FileError(f"{path}: {cause}. Check the path.")
        if path.stat().st_size > _MAX_BYTES:
            raise FileError(f"{path}: over the limit of 1 GiB a file. Split it by depth.")
        with path.open("rb") as file:
            yield file
    except OSError as error:
        raise FileError(
            f"{path}: cannot be read ({error.strerror}). Check its permissions."
        ) from None


def read_bytes(path: Path) -> bytes:
    """The file's content. Raises InputError where it is missing, unreadable, too large or empty."""
    with _opened(path) as file:
        raw = file.read()
    if not raw or raw.isspace():
        raise FileError(f"{path}: the file is empty. Export or copy it again.")
    return raw


def file_sha256(path: Path) -> str:
    """The SHA-256 of the file's content, in hexadecimal."""
    with _opened(path) as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def framed_format(raw: bytes, suffix: str) -> str:
    """One of "DLIS", "LIS" and "JSON", or an empty string for any other file.

    The file name's suffix is used only for binary data whose first bytes match no format.
    """
    if _JSON.match(raw):
        return "JSON" if re.search(rb'"curves"\s*:\s*\[', raw[:HEAD]) else ""
    head = raw[:1024]
    if b"\0" not in head:
        return "DLIS" if re.match(rb"[ \d]{4}V1\.\d\dRECORD", head) else ""
    if re.search(rb"V1\.\d\dRECORD|\x0bFILE-HEADER", head):
        return "DLIS"
    return "LIS" if _LIS.match(head) else {".dlis": "DLIS", ".lis": "LIS"}.get(suffix.lower(), "")


def is_workbook(raw: bytes) -> bool:
    """Whether the bytes start as a zip archive (xlsx, xlsb, ods) or an OLE file (xls) does."""
    return raw.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def to_utf8(raw: bytes, path: Path, given: str | None = None) -> bytes:
    """The text as UTF-8 with LF line ends. Warns where the encoding was guessed.

    `given` is the user's encoding, for text that is not Unicode.
    """
    if encoding := _wide_encoding(raw):
        try:
            raw = raw.decode(encoding).encode()
        except UnicodeError:
            raise FileError(f"{path}: broken {encoding} text; the file may be cut.") from None
    raw = raw.removeprefix(codecs.BOM_UTF8)
    if given and not _is_utf8(raw):
        try:
            raw = raw.decode(given).encode()
        except UnicodeError:
            raise FileError(f"{path}: the text is not {given}. Check the key 'encoding'.") from None
    if not raw.isascii() and not _is_utf8(raw):
        encoding = _code_page(raw)
        text = _decoded(raw, encoding)
        if words := _ambiguous_words(text):
            warn(
                Kind.ENCODING_JUDGED,
                f"{path.name} is not UTF-8. It was read as {encoding}, which gives {words}.",
                "If that is garbled, save the file as UTF-8, or --set encoding=gbk or the like.",
            )
        raw = text.encode()
    if b"\r" in raw:
        raw = raw.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    # DOS ends a file with Ctrl-Z, and some programs pad it with NUL.
    if raw[-200:].rstrip().endswith((b"\x1a", b"\0")):
        raw = raw.rstrip(b"\x1a\0 \n") + b"\n"
    if b"\0" in raw:
        line = raw.count(b"\n", 0, raw.index(b"\0")) + 1
        raise FileError(f"{path}, line {line}: binary data, not text. Export it as LAS or CSV.")
    return raw


def _wide_encoding(raw: bytes) -> str:
    """The name of the text's UTF-16 or UTF-32 encoding, or an empty string if it has neither."""
    marked = next((encoding for mark, encoding in _BYTE_ORDER_MARKS if raw.startswith(mark)), "")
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
    """The text read in a code page. If it is mostly UTF-8, only the stray bytes are read so."""
    table = "".join(bytes([b]).decode(code_page, "ignore") or chr(b) for b in range(256))
    text = raw.decode(errors="surrogateescape")
    stray = len(text) - len(raw.decode(errors="ignore"))
    if len(raw) - len(text) > stray:
        return re.sub("[\udc80-\udcff]", lambda match: table[ord(match[0]) - 0xDC00], text)
    return codecs.charmap_decode(raw, "strict", table)[0]


def _ambiguous_words(text: str) -> str:
    """The first three words that another code page would spell differently, quoted for a warning.

    A few names are too little to tell Turkish from Icelandic, or Korean from Chinese, by their
    bytes. The user can see at once whether they are right.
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
    """The likeliest code page: cp866 or Windows-1251 for Cyrillic, and otherwise Windows-1252.

    Western accented letters stand among ASCII letters, while Cyrillic letters form whole words.
    """
    head = raw[:1_000_000]
    if _is_dos_cyrillic(head):
        return "cp866"
    letters = len(re.findall(rb"[\xc0-\xd6\xd8-\xf6\xf8-\xff]", head))
    among_latin = len(re.findall(rb"(?<=[A-Za-z])[\xc0-\xff]|[\xc0-\xff](?=[A-Za-z])", head))
    words_or_metre = re.search(rb"[\xc0-\xff]{3}|\.[\xec\xcc]\s", head)
    return "Windows-1251" if words_or_metre and among_latin < letters / 3 else "Windows-1252"


def _is_dos_cyrillic(head: bytes) -> bool:
    """Whether more words look like code page 866 than like Windows-1251.

    Code page 866 has most of its letters where the Windows code pages have symbols.
    """
    runs = re.findall(rb"(?<![A-Za-z\x80-\xff])[\x80-\xff]{2,}(?![A-Za-z\x80-\xff])", head)
    # Leave out box-drawing lines, quotes and dashes, and pieces of UTF-8.
    words = [
        run
        for run in runs
        if not re.search(rb"(.)\1\1", run) and run.strip(_WESTERN_SIGNS) and not _is_utf8(run)
    ]
    windows = sum(bool(re.fullmatch(rb"\xab?[\xc0-\xff\xa8\xb8]+\xbb?", word)) for word in words)
    dos = sum(min(word) < 0xB0 and not re.search(rb"[\xb0-\xdf\xf2-\xff]", word) for word in words)
    return dos + len(re.findall(rb"\.[\xac\x8c]\s", head)) > windows


def one_line(text: str) -> str:
    """The text with each run of whitespace or unprintable characters replaced by one space."""
    if not text.isprintable():
        text = "".join(c if c.isprintable() else " " for c in text)
    return " ".join(text.split())
