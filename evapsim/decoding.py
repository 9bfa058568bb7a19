"""Text from users' files, however they were saved."""

import codecs
import re
from contextlib import suppress

from evapsim.errors import InputError

# UTF-32 first: its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# The commonest first: Western, Chinese, Japanese, Cyrillic, Central European, Korean, Big5, DOS and Mac.
_CODE_PAGES = ("cp1252", "gb18030", "cp932", "cp1251", "cp1250", "cp949", "cp950", "cp850", "mac_roman")
_UNIT_SIGNS = re.compile("°[CС]|℃|m²")
_BEYOND_ASCII = re.compile(rb"[ -~]{0,8}[\x80-\xff](?:[ -~]{0,8}[\x80-\xff]){0,100}[ -~]{0,8}")
_SAMPLE_BYTES = 500
# On charset-normalizer's scale, where 0.2 is garbled text.
_NEARLY_AS_TIDY = 0.1
_ON_BAD_BYTES = {"cp1252": "replace", "utf-8": "surrogateescape", "utf-8-sig": "surrogateescape"}
# A stray byte in UTF-8 comes from an edit in a legacy program.
_STRAY_BYTES = {0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(0x80, 0x100)}


def decode(content: bytes, name: str, encoding: str | None = None) -> str:
    """Text with Unix line ends from UTF-8, UTF-16, UTF-32 or a legacy code page."""
    encoding = encoding or possible_encodings(content)[0]
    try:
        text = content.decode(encoding, errors=_ON_BAD_BYTES.get(encoding, "strict")).translate(_STRAY_BYTES)
    except UnicodeError:
        raise InputError(f"{name}: damaged {encoding} text, or not {encoding}. Save it again as UTF-8.") from None
    if "\0" in text:
        raise InputError(f"{name}: not a text file. Save it as plain UTF-8 text.")
    # Ctrl-Z is the end-of-file mark of old DOS programs.
    return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")


def possible_encodings(content: bytes) -> list[str]:
    """One form of Unicode, or else every code page that can read these bytes, the likeliest first."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return [encoding]
    head = content[:4096]
    if head.count(0) > len(head) // 4:
        return ["utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"]
    valid = content.decode("utf-8", errors="ignore")
    stray_bytes = len(content) - len(valid.encode())
    beyond_ascii = len(valid) - len(valid.encode("ascii", errors="ignore"))
    return ["utf-8"] if stray_bytes == 0 or stray_bytes < beyond_ascii else _code_pages(content)


def _code_pages(content: bytes) -> list[str]:
    """Most of our files is ASCII, which drowns the evidence. So only the rest is judged, with its neighbours."""
    from charset_normalizer import from_bytes

    words = b" ".join(_BEYOND_ASCII.findall(content[:1_000_000])[:200]) + b" "
    sample = words * (1 + _SAMPLE_BYTES // len(words))
    signs, mess = {}, {}
    for page in _CODE_PAGES:
        with suppress(UnicodeDecodeError):
            content.decode(page)
            signs[page] = len(_UNIT_SIGNS.findall(words.decode(page, errors="replace")))
            match = from_bytes(sample, steps=1, chunk_size=len(sample), threshold=10, cp_isolation=[page]).best()
            mess[page] = match.chaos if match else 10
    # A few signs are too little for statistics, but a unit that comes out right gives its page away.
    tidy = min(mess[page] for page in signs if signs[page] == max(signs.values())) + _NEARLY_AS_TIDY
    return sorted(signs, key=lambda page: (-signs[page], max(mess[page], tidy)))
