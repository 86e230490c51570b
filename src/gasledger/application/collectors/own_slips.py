"""Tells our slips from those of another system, which may have used the same agent and the same codes."""

from collections.abc import Collection, Iterator, Mapping

from gasledger.application.batch_work import BatchWork
from gasledger.application.money import slips
from gasledger.application.money.slips import SlipLetter
from gasledger.application.printing.contents import Item
from gasledger.application.printing.letters import Writer
from gasledger.files.slip_code import Barcode


def owners_of(work: BatchWork, barcodes: Collection[Barcode]) -> dict[Barcode, str]:
    """Finds the contract or payer of each slip that we printed.

    Another system's digits may by chance be a log position of ours, so the amount and the last day must fit that
    letter too. A slip for any other amount than its letter's is compared with the page, unless it is a copy's.
    """
    letters, owners, in_doubt = slips.letters_of(work.repository, {each.code for each in barcodes}), {}, {}
    for barcode in barcodes:
        if (letter := letters.get(barcode.code)) and barcode.may_be_of(letter.on):
            if barcode.is_reissued or barcode.code.amount_yen == letter.amount_yen:
                owners[barcode] = letter.owner
            else:
                in_doubt[barcode] = letter
    return owners | {each: in_doubt[each].owner for each in _on_their_pages(work, in_doubt)}


def _on_their_pages(work: BatchWork, letters: Mapping[Barcode, SlipLetter]) -> Iterator[Barcode]:
    items = {
        barcode: Item(letter.owner, barcode.code.position, letter.number, letter.is_statement)
        for barcode, letter in letters.items()
    }
    if not items:
        return
    writer = Writer(work.repository, list(set(items.values())))
    printed = {item: writer.write(item).letter for item in set(items.values())}
    for barcode, item in items.items():
        slips = filter(None, (printed[item].slip, *printed[item].later_slips))
        if any(slip.amount_yen == barcode.code.amount_yen for slip in slips):
            yield barcode
