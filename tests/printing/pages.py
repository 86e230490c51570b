"""Reads printed pages: their text, where it lies, and their barcodes."""

import shutil
import subprocess
from itertools import groupby

from pypdf import PdfReader

from tests.conftest import unavailable

ISSUER = (
    "settings set issuer_name=見本ガス registration_number=T9000000000000 issuer_phone=03-0000-0000 "
    "transfer_account='見本銀行 本店 普通 0000000'"
)
SLIPS = "settings set slip_issuer_code=912345 slip_biller_code=01234"


def pages_of(path):
    """Without spaces, so that it does not matter where a line was broken."""
    return ["".join(page.extract_text().split()) for page in PdfReader(path).pages]


def print_one(book, invoice, options=""):
    path = book.folder / "bill.pdf"
    book.said = book.run(f"pdf {invoice} {options} -o {path}").err
    return path


def printed(book, invoice, options=""):
    return "".join(pages_of(print_one(book, invoice, options)))


def lacking(text, *wanted):
    return [words for words in wanted if "".join(words.split()) not in text]


def _output_of(*command):
    if not shutil.which(command[0]):
        unavailable(f"{command[0]} is not installed")
    return subprocess.run(command, capture_output=True, text=True).stdout


def words_within(path, left, top, width, height):
    """As Poppler finds them on the first page. The box is in millimetres."""
    box = [f"{value:d}" for value in (left * 10, top * 10, width * 10, height * 10)]
    crop = [part for pair in zip(("-x", "-y", "-W", "-H"), box, strict=True) for part in pair]
    return "".join(_output_of("pdftotext", "-r", "254", "-l", "1", *crop, path, "-").split())


def barcodes(path):
    """Rendered by Poppler in black and white at 300 dots an inch, as a laser printer would, and read by ZBar."""
    _output_of("pdftoppm", "-r", "300", "-mono", path, path.with_suffix(""))
    pictures = sorted(path.parent.glob(f"{path.stem}-*.pbm"))
    found = _output_of("zbarimg", "--quiet", "--raw", "--nodbus", *pictures).split()
    for picture in pictures:
        picture.unlink()
    return found


def bar_widths(path, dpi):
    """The dots in each bar and space of the first page's barcode, in black and white."""
    across, down = (str(round(mm * dpi / 25.4)) for mm in (75, 276))
    line = ("-y", down, "-W", across, "-H", "1")
    _output_of("pdftoppm", "-r", str(dpi), "-mono", "-singlefile", *line, path, path.with_suffix(""))
    packed = path.with_suffix(".pbm").read_bytes().split(b"\n", 2)[2]
    dots = "".join(f"{byte:08b}" for byte in packed)[: int(across)].strip("0")
    return [len(list(run)) for _, run in groupby(dots)]
