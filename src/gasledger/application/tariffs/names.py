"""A tariff by the name that an office knows it by."""

from functools import lru_cache

from gasledger.domain.reference_data import ReferenceData
from gasledger.files.cells import BadValue
from gasledger.files.headings import fold
from gasledger.messages import Message
from gasledger.wording.catalogue import wording_for


def tariff_id(reference: ReferenceData, written: str) -> str:
    """Finds a tariff by id, name, or name and supplier. Anything else comes back, for the caller to refuse."""
    if written in reference.tariffs:
        return written
    key = fold(written)
    found = [
        name
        for name, tariff in reference.tariffs.items()
        if any(key in _names(each.name, each.supplier) for each in tariff.versions)
    ]
    if len(found) > 1:
        raise BadValue(Message("tariff.name_is_shared", tariffs=sorted(found)))
    return found[0] if found else written


@lru_cache(maxsize=1024)
def _names(name: str, supplier: str) -> set[str]:
    suppliers = "", supplier, wording_for("ja").bundled(supplier)
    return {fold(text) for each in suppliers for text in (each + name, name + each)}
