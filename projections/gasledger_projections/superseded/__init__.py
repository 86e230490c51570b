"""The one home of behaviour that a later release has mended. Only replay and reprints come here.

To change a result of the rules: raise `RULES_VERSION`; mend today's code, with no branch for the old way; and add a
module here whose `Rulebook` overrides what changed, under the old number.
"""

from gasledger.domain.events import ChargeIssued
from gasledger_projections.billing.rulebook import Rulebook
from gasledger_projections.superseded.rules_1 import Rules1
from gasledger_projections.superseded.rules_2 import Rules2

TODAY = Rulebook()
SUPERSEDED: dict[int, Rulebook] = {1: Rules1(), 2: Rules2()}


def rulebook_of(issued: ChargeIssued) -> Rulebook:
    return SUPERSEDED.get(issued.rules, TODAY)
