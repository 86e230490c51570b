"""What stands after a change of contact or of holder, whom a letter goes to, and how phones and addresses are read."""

import pytest

from gasledger.application.printing.recipients import postal_key, recipient_of
from gasledger.domain.contracts.contacts import change_of_contact, overlaid
from gasledger.domain.contracts.contract import Contract
from gasledger.files import cells
from gasledger.storage.read_models.contracts import search_key
from gasledger_projections.superseded import SUPERSEDED, TODAY
from tests.book import made_up_tariff
from tests.given import refused

PLACE = {"address": "架空市1", "postcode": "100-0001"}
HOLDER = {"customer": "架空 花子", "customer_kana": "カクウ ハナコ", "phone": "03-0000-0000"}
AWAY = {"mail_to": "株式会社見本", "mail_address": "別市9", "mail_postcode": "060-0001"}
STANDING = PLACE | HOLDER | AWAY


@pytest.mark.parametrize(
    ("stated", "lost"),
    [
        ({"phone": "090-0000-0000"}, set()),
        ({"phone": ""}, {"phone"}),
        ({"customer": "見本 花子"}, {"customer_kana"}),
        ({"customer": "架空 花子", "mail_address": "別市9"}, set()),
        ({"mail_address": "別市10"}, {"mail_postcode"}),
        ({"mail_address": "別市10", "mail_postcode": "060-0001"}, set()),
        ({"mail_address": ""}, {"mail_address", "mail_postcode"}),
    ],
)
def test_a_change_keeps_the_rest_but_for_the_kana_of_an_old_name_and_the_postcode_of_an_old_address(stated, lost):
    wanted = {part: value for part, value in (STANDING | stated).items() if part not in lost}
    assert overlaid(STANDING, change_of_contact(STANDING, {}, stated)) == wanted


def test_a_successor_inherits_only_the_supply_address():
    assert overlaid(STANDING, {"customer": "後継 太郎"}) == PLACE | {"customer": "後継 太郎"}


def test_a_letter_that_goes_elsewhere_names_the_customer_and_the_supply_address():
    at_home, away = (recipient_of(Contract("C"), details) for details in (PLACE | HOLDER, STANDING))
    assert (at_home.postcode, at_home.addressed_as, at_home.whose_supply) == ("100-0001", "架空 花子 様", [])
    assert (away.postcode, away.address, away.addressed_as) == ("060-0001", "別市9", "株式会社見本 御中")
    assert away.whose_supply == ["ご契約者　架空 花子 様", "ご使用場所　架空市1"]
    assert recipient_of(Contract("C"), PLACE | {"mail_address": "別市9"}).postcode is None


def test_post_is_sorted_by_where_it_goes():
    in_order = [
        STANDING,
        PLACE | {"address": "架空市九丁目"},
        PLACE | {"address": "架空市10"},
        PLACE | {"mail_address": "別市1"},
        {},
    ]
    assert sorted([*in_order[2:], *in_order[:2]], key=postal_key) == in_order


def test_a_phone_number_is_read_as_written_and_never_guessed():
    typed = ["０３（１２３４）５６７８", "090 1234 5678", "0120ー123ー456", "09012345678", "+81 90 1234 5678"]
    read = ["03-1234-5678", "090-1234-5678", "0120-123-456", "09012345678", "+81-90-1234-5678"]
    assert list(map(cells.phone, typed)) == read
    for dropped in ("9012345678", "312345678"):
        with refused("contact.phone_without_zero"):
            cells.phone(dropped)
    for wrong in ("1234-5678", "090-1234-567", "03-1234-56789", "9.01E+09", "不明"):
        with refused("contact.not_a_phone"):
            cells.phone(wrong)


@pytest.mark.parametrize(
    ("recorded", "typed"),
    [
        ("霞が関1-5-20", "霞ヶ関一丁目五番二十号"),
        ("霞ケ関一丁目五番二〇号", "霞が関1-5-20"),
        ("つつじヶ丘123-4", "つつじが丘百二十三番地の四"),
        ("架空町1-5-20", "一丁目五ノ二十"),
        ("麻布十番1-2", "麻布十番"),
        ("見本ガス株式会社", "ガス"),
    ],
)
def test_spellings_of_one_place_share_a_search_key(recorded, typed):
    assert search_key(typed) in search_key(recorded)


def test_only_an_invoice_of_an_earlier_release_shows_a_successor_the_predecessors_usage(given):
    given.tariff(made_up_tariff())
    given.open("made-up", "2023-05-16")
    given.read("2023-06-15,10", "2023-07-15,30", "2023-08-15,60")
    given.change("succession", "2023-06-16", "a digest")
    given.bill("2023-08-15")
    contract, last = (
        Contract.fold("C", [each for each in given.log if hasattr(each.event, "contract")]),
        given.log[-1].event,
    )
    assert list(TODAY.usage_shown(contract, last).values()) == [20, 30]
    assert [list(old.usage_shown(contract, last).values()) for old in SUPERSEDED.values()] == [[10, 20, 30]] * 2
