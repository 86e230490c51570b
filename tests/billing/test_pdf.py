from pypdf import PdfReader

from tests.book import made_up_tariff

ISSUER = "settings set issuer_name=見本ガス registration_number=T0000000000000"


def printed(book, charge):
    book.run(f"pdf {charge} -o {book.folder / 'bill.pdf'}")
    return " ".join(" ".join(page.extract_text() for page in PdfReader(book.folder / "bill.pdf").pages).split())


def test_the_bill_is_a_qualified_invoice_with_its_font_embedded(book):
    book.load("prices", "billing_month,lng,lpg,subsidy\n2023-02,152010,96760,30")
    book.open("tokyo-cogeneration", "2023-01-16", customer="<b>架空</b> &amp; 髙")
    book.read("2023-02-15,100")
    book.bill("2023-02-28")
    assert "registration_number" in book.run(f"pdf C-0001 -o {book.folder / 'bill.pdf'}", 1).err
    assert "13 digits" in book.run("settings set registration_number=123", 1).err
    book.run(ISSUER)
    book.run("change C succession 後継者 --on 2023-03-01")
    text = printed(book, "C-0001")
    wanted = [
        "<b>架空</b> &amp; 髙 様",
        "登録番号 T0000000000000",
        "今回指示数 100",
        "原料費調整 +78.49",
        "政府支援 -30.00",
        "-1,429 円",
        "10% 対象（税込） うち消費税等 1,494 円 16,444 円",
        "支払期限 2023年3月17日",
    ]
    assert [words for words in wanted if words not in text] == []
    fonts = PdfReader(book.folder / "bill.pdf").pages[0]["/Resources"]["/Font"].values()
    assert all("/FontFile2" in font["/FontDescriptor"] for font in fonts)


def test_early_and_late_amounts_with_their_dates(lite):
    lite.run(ISSUER)
    lite.flat_prices("furukawa", "2020-12")
    lite.open("furukawa-hot-water", "2020-11-12")
    lite.read("2020-12-11,40")
    lite.bill("2020-12-11")
    assert "早収期限 2021年1月4日 まで 7,566 円 その後は遅収料金 7,793 円" in printed(lite, "C-0001")


def test_each_late_charge_and_correction_is_printed_once(lite):
    lite.run(ISSUER)
    lite.tariff(made_up_tariff(basic=100000))
    lite.open("made-up", "2023-05-16")
    lite.read("2023-06-15,110")
    lite.bill("2023-06-15")
    lite.revise("readings", "meter,date,reading\nMC,2023-06-15,100")
    lite.run("correct --on 2023-07-01")
    lite.pay("2023-08-07", 110000)
    lite.read("2023-08-10,100,final")
    lite.bill("2023-08-10")
    # 56 days: 186,666 with tax of 16,969, less the correction of 1,000 with 90, plus interest of 548.
    text = printed(lite, "C-0003")
    assert [
        words
        for words in (
            "うち消費税等 16,969 円 186,666 円",
            "-90 円（過去の請求の修正） -1,000 円",
            "不課税 延滞利息 548 円",
            "合計 186,214 円",
        )
        if words not in text
    ] == []
    lite.pay("2023-10-02", 190000)
    lite.bill("2023-10-05")
    counts = [
        lite.json(f"pdf --month 2023-{month} --separate -o {lite.folder / 'all'}")["bills"]
        for month in ("06", "07", "08", "10")
    ]
    assert (counts, sorted(path.name for path in (lite.folder / "all").iterdir())) == (
        [1, 0, 1, 1],
        ["C-0001.pdf", "C-0003.pdf", "C-0005.pdf"],
    )


def test_a_whole_run_prints_with_workers(demo):
    assert demo.json(f"pdf --month 2026-03 --workers 2 -o {demo.folder / 'run'}") == {"bills": 8, "files": 1}
    assert len(PdfReader(demo.folder / "run" / "2026-03-00001.pdf").pages) == 8
