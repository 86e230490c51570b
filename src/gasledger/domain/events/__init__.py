"""Everything that the ledger can record.

This package is a stored format. A class's name is its topic, and a field left at its default is not
written, so never rename either or change a default. Add fields with defaults, or a new schema number.
"""

# ruff: noqa: F403

from gasledger.domain.events.arrears import *
from gasledger.domain.events.base import *
from gasledger.domain.events.batches import *
from gasledger.domain.events.charges import *
from gasledger.domain.events.collectors import *
from gasledger.domain.events.contracts import *
from gasledger.domain.events.disputes import *
from gasledger.domain.events.letters import *
from gasledger.domain.events.meters import *
from gasledger.domain.events.money import *
from gasledger.domain.events.notes import *
from gasledger.domain.events.payers import *
from gasledger.domain.events.reference import *
from gasledger.domain.events.usage import *
