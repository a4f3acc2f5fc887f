"""From the bytes of a text file to its text."""

import codecs
import re

from edmbench import EdmbenchError

from ..source import Source

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
#: In East Asian code pages, the second byte of a character may be any from @ on.
_FOREIGN_WORD = rb"(?<![A-Za-z])[A-Za-z]*[\x80-\xff][@-\xff]*"
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gbk", "cp949", "cp950"]
#: Bytes that are letters in Central Europe (Ś Ť Ź ś ť ź Ł Ą ł ą Ľ ľ Ż ż) and symbols or rare in the West.
_CENTRAL = re.compile(rb"[\x8c\x8d\x8f\x9d\x9f\xa3\xa5\xaf\xb3\xb9\xbc\xbe\xbf][a-z\xe0-\xff]")


def decode(data: bytes, encoding: str | None, source: Source) -> str:
    """The text, with \\n for every kind of line end."""
    declared = next((name for mark, name in _MARKS.items() if data.startswith(mark)), encoding)
    name = declared or _unmarked_utf16(data) or "utf-8"
    if name == "utf-8" and len(re.findall(rb"[\x01-\x08\x0e-\x19]", data[:2000])) > 2:
        raise source.error("this is not text; save it as CSV, Parquet, .xlsx, .npy, .npz, .mat or .rds")
    try:
        text = data.decode(name)
    except LookupError:
        raise EdmbenchError(
            f"unknown encoding: {name!r}; set problem.encoding to one such as cp1252"
        ) from None
    except UnicodeError as error:
        if name != "utf-8" or encoding:
            raise source.error(f"the text is not {name} ({error}); set problem.encoding") from None
        text, name = _in_code_page(data, source)
    source.form.append(f"{name.upper()} text")
    return (
        text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n").replace("\0", "").rstrip("\x1a")
    )


def roughly_decoded(start: bytes) -> str:
    """Enough of the text to tell its format, whatever its encoding."""
    name = next((name for mark, name in _MARKS.items() if start.startswith(mark)), _unmarked_utf16(start))
    text = start.decode(name or "utf-8", "replace").removeprefix("\ufeff")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _unmarked_utf16(data: bytes) -> str | None:
    start = data[:400]
    for name, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > 0.6 * len(high_bytes):
            return name
    return None


def _in_code_page(data: bytes, source: Source) -> tuple[str, str]:
    """No file says which code page it is in. Only labels depend on the guess, which the user is told of."""
    words = list(dict.fromkeys(re.findall(_FOREIGN_WORD, data[:500_000])))
    sample = b" ".join(words)
    name = "cp1250" if _CENTRAL.search(sample) else "cp1252"
    # Latin script has its accented letters one or two at a time, among plain ones.
    if re.search(rb"[\x80-\xff]{3}", sample) and sum(byte > 127 for byte in sample) > 0.4 * len(sample):
        from charset_normalizer import from_bytes

        best = from_bytes(sample, cp_isolation=_OTHER_SCRIPTS).best()
        name = best.encoding if best else name
    if name in _OTHER_SCRIPTS:
        text = data.decode(name, "replace")
    else:  # What is valid UTF-8 stays so, since files edited on two systems hold both.
        text = re.sub(
            "[\udc80-\udcff]",
            lambda stray: stray[0].encode("utf-8", "surrogateescape").decode(name, "replace"),
            data.decode("utf-8", "surrogateescape"),
        )
    example = f", which gives {words[0].decode(name, 'replace')[:30]!r}" if words else ""
    source.warn(
        f"the text is not UTF-8 and was read as {name}{example}; if that is wrong, set problem.encoding"
    )
    return text, name
