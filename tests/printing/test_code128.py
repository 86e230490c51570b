"""Our barcode's symbols are those that another encoder gives."""

from reportlab.graphics.barcode.code128 import Code128Auto

from gasledger.files.printing.code128 import symbols


def widths_by_reportlab(digits):
    barcode = Code128Auto(f"\xf1{digits}")
    barcode.validate()
    barcode.encode()
    return barcode.decompose().translate(str.maketrans("ABCDabcd", "12341234"))


def test_every_pair_of_digits_and_every_check_symbol():
    codes = [f"91{number:042d}" for number in range(300)]
    assert len({symbols(digits)[-2] for digits in codes}) == 103
    assert ["".join(symbols(digits)) for digits in codes] == list(map(widths_by_reportlab, codes))
