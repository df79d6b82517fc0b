"""Opens a file of the user's, and decodes it as editors, loggers and spreadsheets save text."""

import codecs
import re
import stat
from pathlib import Path

from overland.base.errors import InputError

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = {
    b"\xd0\xcf\x11\xe0": "is an old Excel workbook, or a locked one. Save it as .xlsx or CSV.",
    b"\x1f\x8b": "is compressed. Unpack it first.",
    b"PK\x03\x04": "is a zip archive or an office document. Unpack it, or save it as text.",
    b"%PDF": "is a PDF. Copy its content into a text file.",
    b"{\\rtf": "is rich text. Save it as plain text.",
}
_CONTROL = re.compile(r"[\x01-\x08\x0e-\x19]")
# The surrogates that stand for stray bytes, and what those bytes mean in Windows-1252.
_WESTERN = {0xDC00 + b: bytes([b]).decode("cp1252", "replace") for b in range(0x80, 0x100)}


def read_text(path: Path, most_bytes: int) -> str:
    """The text of a file, with plain newlines."""
    return decode(read_bytes(path, most_bytes), path)


def read_bytes(path: Path, most_bytes: int) -> bytes:
    try:
        facts = path.stat()
        if not stat.S_ISREG(facts.st_mode):
            kind = "a folder" if stat.S_ISDIR(facts.st_mode) else "a device or a pipe"
            raise InputError(f"is {kind}. Give the path of a file.", file=path)
        require_within(facts.st_size, most_bytes, "bytes", path)
        return path.read_bytes()
    except OSError as error:
        remedy = "Check the path."
        if isinstance(error, FileNotFoundError) and not path.name.isascii():
            remedy += " If the name looks garbled, save the file that gives it as UTF-8."
        raise InputError(f"cannot be read ({error.strerror}). {remedy}", file=path) from None
    except UnicodeError:
        message = "has a name that this system's locale cannot spell. Rename it, or use UTF-8."
        raise InputError(message, file=path) from None


def require_within(size: int, limit: int, what: str, path: Path) -> None:
    if size > limit:
        raise InputError(
            f"holds {size:,} {what}, over the limit of {limit:,}. Split it, or keep only the "
            "part that is needed.",
            file=path,
        )


def decode(data: bytes, path: Path) -> str:
    """Unicode by its mark, else UTF-8, in which any stray byte is read as Windows-1252.

    Digits and separators are the same in all Windows code pages, so the wrong page can garble
    a name but never a number.
    """
    for signature, complaint in _NOT_TEXT.items():
        if data.startswith(signature):
            raise InputError(complaint, file=path)
    try:
        text = data.decode(encoding := _encoding(data))
    except UnicodeDecodeError:
        if encoding != "utf-8":
            message = f"is damaged {encoding.upper()} text. Save it again, as UTF-8."
            raise InputError(message, file=path) from None
        text = data.decode("utf-8", "surrogateescape").translate(_WESTERN)
    # A logger frames its messages with a few control bytes. A binary file has them all.
    controls = set(_CONTROL.findall(text[:4000]))
    if len(controls) > 4:
        raise InputError("is not text. Export it as text, such as CSV.", file=path)
    for padding in {*"\ufeff\0\x1a\x02\x03", *controls}:  # with the marks of joined files
        text = text.replace(padding, "")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:400:2], data[1:400:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 and letters.count(0) < len(letters) / 10:
            return encoding
    return "utf-8"
