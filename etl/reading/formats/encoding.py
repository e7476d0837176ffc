"""From text in any usual encoding to UTF-8 with LF line ends."""

import codecs
import re

from ....errors import ShadbookError

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 65_536
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_UTF8_LETTER = re.compile(rb"[\xc2-\xc5][\x80-\xbf]|\xe2[\x80-\x84][\x80-\xbf]")
_OTHER_SCRIPT = re.compile(rb"([\x80-\xff])(?!\1)[\x80-\xff]{3}")
# What a wrong guess between the Windows and Mac code pages leaves: rare signs, and capitals or signs inside words.
_UNLIKELY = re.compile(
    r"[^\x00-\x7fà-ïñ-öø-üßœÀÂÄÅÇÉÈÊÎÓÖÜÁÑ°º±µ²³¼½¾£€‘’“”–—…•\xa0]"
    r"|(?<=[a-z])[À-Ü]|(?<=[A-Z])[À-Ü](?=[a-z])|(?<=[A-Z])[à-ü](?=[A-Z])"
    r"|(?<![A-Za-z])[ÂÇÈÊÐ-Õ](?![A-Za-z])|(?<=[0-9])É"  # alone, these are Mac signs; the other capitals are initials
    r"|(?<=[A-Za-z])[‘“”–—•…](?=[a-z])"
    r"|(?<=[a-z])(?<!\b[cdjlmnost])’(?!s\b|t\b|ll|re|ve|d\b)(?=[a-z])|(?<![A-Za-z])[ìîñó](?![a-z])"
    r"|(?<![A-Za-z])ì|î(?![a-z])|(?<=[a-z])ís\b"
)


def to_utf8(data: bytes, encoding: str | None) -> tuple[bytes, tuple[str, ...]]:
    """The text, and a note where its encoding had to be judged."""
    notes: tuple[str, ...] = ()
    if encoding := _marked_encoding(data) or encoding:
        data = _decode(data, encoding)
    _require_text(data)
    if not data.isascii() and not _is_utf8(data):
        text, label = _legacy_text(data)
        data = text.encode()
        notes = (f"The text was read as {label}. If its accents look wrong, use --option encoding=NAME.",)
    if b"\0" in data:
        data = data.replace(b"\0", b"")
    if codecs.BOM_UTF8[:1] in data:  # files joined end to end have a mark at each join
        data = data.replace(codecs.BOM_UTF8, b"")
    if b"\r" in data:
        plain = data.replace(b"\r\n", b"\n")
        # CR CR LF is what comes of writing CRLF through a Windows text stream.
        data = re.sub(rb"\r\r\n|\r\n?", b"\n", data) if b"\r" in plain else plain
    return data.removesuffix(b"\x1a"), notes


def _marked_encoding(data: bytes) -> str | None:
    if marked := next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None):
        return marked
    even, odd = data[:_SAMPLE:2], data[1:_SAMPLE:2]
    for zeros, letters, name in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) * 0.7 and letters.count(0) < len(letters) * 0.1:
            return name
    return "utf-8" if data.startswith(codecs.BOM_UTF8) and _is_utf8(data) else None


def _decode(data: bytes, encoding: str) -> bytes:
    if encoding == "utf-8" and _is_utf8(data):
        return data
    try:
        return data.decode(encoding).encode()
    except UnicodeError:
        raise ShadbookError(
            f"it is not whole {encoding} text. Save it again as CSV UTF-8, or name its encoding with "
            "--option encoding=NAME."
        ) from None


def _is_utf8(data: bytes) -> bool:
    decoder, step = codecs.getincrementaldecoder("utf-8")(), 2**22
    try:
        for start in range(0, len(data), step):
            decoder.decode(data[start : start + step], final=start + step >= len(data))
    except UnicodeDecodeError:
        return False
    return True


def _require_text(data: bytes) -> None:
    sample = re.sub(rb"(?<=[ -~])\0+(?=[,;|\t\r\n\"]|$)", b"", data[:4096])  # fixed-width exports pad with zeros
    if len(_CONTROL.findall(sample)) > max(2, len(sample) // 50):
        raise ShadbookError("it is neither text nor a workbook. Save the table as CSV or xlsx.")


def _legacy_text(data: bytes) -> tuple[str, str]:
    data = data.removeprefix(codecs.BOM_UTF8)
    if _UTF8_LETTER.search(data):
        text = data.decode("utf-8", "surrogateescape")
        if not re.search("[\udc80-\udcff]{3}", text):
            strays = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
            return text.translate(strays), "UTF-8 with some Windows-1252 letters"
    if run := _OTHER_SCRIPT.search(data):
        line = len(data[: run.end()].splitlines())
        raise ShadbookError(
            f"line {line} is in an encoding that cannot be told from its bytes. Save the file as CSV UTF-8, or name "
            "the encoding, like --option encoding=cp1251."
        )
    start = max(0, next(re.finditer(rb"[\x80-\xff]", data)).start() - 10)
    pages = {"cp1252": "Windows-1252", "mac_roman": "Mac Roman"}
    in_order = list(pages) if b"\n" in data else list(reversed(pages))  # only old Macs end lines with CR alone
    best = min(in_order, key=lambda page: len(_UNLIKELY.findall(data[start : start + 2**20].decode(page, "replace"))))
    return data.decode(best, "replace"), pages[best]
