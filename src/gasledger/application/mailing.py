"""How the office sends and collects the invoices that are issued now."""

from gasledger.application.debit_dates import debit_dates
from gasledger.application.repository import LedgerRepository
from gasledger_projections.billing.invoicing import Mailing


def mailing_of(repository: LedgerRepository) -> Mailing:
    """Gives what an invoice that is issued or sent now needs to know. Use it inside one transaction."""
    pricer = repository.pricer()
    return Mailing(pricer, debit_dates(repository), pricer.reference.posts_from_outbox)
