"""The takings, receipts and certificates in a browser, in Japanese."""

from tests.faces.browsing import click, entrances, fill, follow, look
from tests.printing.pages import lacking, pages_of
from tests.receipts.counter import at_a_store, billed, pay, unmatched


def downloaded(page):
    with page.expect_download() as download:
        page.locator(".download a").click()
    return "".join(pages_of(download.value.path()))


def test_a_clerk_takes_cash_gives_a_receipt_and_counts_the_till(book_after, browser):
    office = book_after(billed)
    at_a_store(office, "S1", 5500, "A")
    pay(office, "1", 500, method="小切手")
    pay(office, "2", 500, options="--reverses 1")
    pay(office, "3", 800, method="", contract="HEAD")
    unmatched(office, 1200)
    with entrances(browser, office) as as_user:
        page = as_user("operator", "ja-JP")
        page.goto("/payment")
        fill(page, contract="C", amount="7000", date="2025/5/20", method="現金", reference="R1")
        click(page, "内容を確認する")
        click(page, "記録する")
        look(page, "paid")
        click(page, "領収書を発行する")
        assert lacking(downloaded(page), "架空 花子", "7,000 円", "再発行") == ["再発行"]
        look(page, "receipt")
        follow(page, "宛名")
        click(page, "領収書を発行する")
        assert "再発行" in downloaded(page)
        page.goto("/account?id=C")
        follow(page, "支払証明書")
        fill(page, first="2025/1/1")
        click(page, "PDF を作る")
        assert lacking(downloaded(page), "支払証明書", "合計 7,000 円") == []
        page.goto("/payer?id=HEAD")
        look(page, "payer-payments")

        page.goto("/today")
        follow(page, "入金日計表")
        page.wait_for_selector("#table")
        fill(page, last="2025/5/20")
        click(page, "表示")
        assert "14,500円" in page.locator("#table .total").inner_text()
        look(page, "takings")
        address = page.url
        for line, yen in (("現金", "7,000円"), ("方法の記録なし", "800円"), ("小切手", "0円"), ("合計", "14,500円")):
            page.goto(address)
            follow(page, line)
            assert page.locator("#table .total").inner_text().split() == ["合計", yen]
        page.goto("/report/payments?contract=C&go=1")
        look(page, "payments")
        page.goto("/report/contracts?go=1")
        look(page, "contracts")
