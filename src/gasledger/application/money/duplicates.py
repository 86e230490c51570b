"""Keeps a payment from being taken twice under its own reference."""

from collections.abc import Collection

from gasledger.application.batch_work import BatchWork
from gasledger.domain.money.payment_register import PaymentRegister
from gasledger.storage.read_models import payments


def payment_register(work: BatchWork, references: Collection[str]) -> PaymentRegister:
    """Loads the money of these references. The register follows what is recorded, until the next `flush`."""
    work.write()
    register = PaymentRegister(payments.movements(work.db, references))
    work.followers.append(register.follow)
    return register
