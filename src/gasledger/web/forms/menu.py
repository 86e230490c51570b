"""Every form, and where the menus list it."""

import importlib
import pkgutil
from pathlib import Path
from typing import NamedTuple

from gasledger.messages import N_
from gasledger.web.forms import (
    arrears,
    audit,
    billing,
    collectors,
    contracts,
    customers,
    imports,
    listings,
    mistakes,
    money,
    payers,
    printing,
    receipts,
    recurring,
    reports,
    routes,
    setup,
    supply,
    tariffs,
    trials,
    usage,
)
from gasledger.web.forms.base import Form
from gasledger.web.guard import ADMIN, AUDITOR, EVERYONE, OPERATOR


class Page(NamedTuple):
    """An entry of a menu that leads to a page which is not a form."""

    path: str
    title: str
    roles: tuple[str, ...]


Menu = dict[str, list[type[Form] | Page]]

WORK: Menu = {
    N_("Readings and billing"): [
        imports.Import,
        billing.OneReading,
        Page("/routes", N_("Routes and rounds"), OPERATOR),
        Page("/holds", N_("Held contracts"), OPERATOR),
        usage.AgreeUsage,
        usage.MeterError,
        billing.Bill,
        billing.Corrections,
        money.OneItem,
        recurring.AddRecurring,
        recurring.EndRecurring,
        billing.Compensate,
        billing.Close,
    ],
    N_("Letters"): [
        printing.Outbox,
        printing.PrintOutbox,
        printing.MakeStatements,
        printing.RecordAsSent,
        printing.Withdraw,
        printing.PrintInvoices,
        printing.PrintReminders,
        receipts.Receipt,
        receipts.Certificate,
    ],
    N_("Payments and arrears"): [
        money.OnePayment,
        Page("/suspense", N_("Payments in suspense"), OPERATOR),
        money.RequestTheDebits,
        money.DebitFile,
        collectors.InTransit,
        collectors.OneRemittance,
        money.SendReminders,
        arrears.IssueNotices,
        Page("/crew", N_("The crew's list"), OPERATOR),
        arrears.Instalments,
        money.RefundForm,
        money.WaiveLateness,
        money.ExtendDeadlines,
        money.WriteOffForm,
    ],
    N_("Contracts"): [
        contracts.MoveIn,
        customers.MoveOutForm,
        supply.StopSupply,
        supply.ResumeSupply,
        contracts.Change,
        contracts.Mandate,
        contracts.Volumes,
        routes.MeterExpiry,
        contracts.Erase,
        Page("/payers", N_("Payers"), EVERYONE),
        payers.AddPayer,
    ],
    N_("Tariffs and prices"): [
        Page("/tariffs", N_("Tariffs"), EVERYONE),
        tariffs.Prices,
        tariffs.Published,
        tariffs.CheckTariff,
        tariffs.NewTariff,
        tariffs.WithdrawTariff,
        tariffs.TaxRate,
        tariffs.Holiday,
        tariffs.MoreHolidays,
    ],
    N_("Trials"): [
        trials.Quote,
        trials.CheapestPlan,
        billing.CompensationLimits,
        trials.DraftTariff,
        trials.CompareWithOld,
    ],
    N_("Administration"): [
        setup.Settings,
        Page("/users", N_("Users"), ADMIN),
        setup.Backup,
        setup.Rebuild,
        Page("/password", N_("Change your password"), EVERYONE),
    ],
}
REPORTS: Menu = {
    N_("What is owed"): [
        reports.Balances,
        payers.PayerBalances,
        reports.Ageing,
        reports.Dunning,
        arrears.Arrears,
        reports.Suspense,
        reports.UnreadMeters,
        reports.AllHolds,
        reports.Forecasts,
    ],
    N_("What was paid"): [receipts.Takings, receipts.Payments],
    N_("Contracts and payers"): [listings.Contracts, listings.Payers, recurring.RecurringItems],
    N_("Routes and meters"): [routes.RouteList, routes.Rounds, routes.EmptyFlats, routes.ExpiringMeters],
    N_("The books"): [
        reports.Charges,
        reports.Invoices,
        reports.Summary,
        reports.Unbilled,
        reports.Journal,
        reports.Closings,
    ],
    N_("Audit"): [
        Page("/log", N_("Event log"), AUDITOR),
        audit.SearchTheLog,
        audit.Verify,
        audit.Sample,
        audit.CheckDisputeFile,
        audit.Batches,
        audit.Activity,
        audit.Approvals,
        audit.Accesses,
    ],
    N_("Reference data"): [reports.TaxRates, reports.Holidays, reports.SettingsThen],
}
# The page of an account, a hold, a batch, a request or a user leads to these.
_NOT_IN_A_MENU: list[type[Form]] = [
    contracts.MendContract,
    customers.ChangeContact,
    billing.ReleaseHold,
    usage.WithdrawAgreement,
    usage.WithdrawMeterError,
    payers.ChangePayer,
    collectors.AddCollector,
    collectors.ChangeCollector,
    routes.AddRound,
    routes.MoveRound,
    routes.WithdrawRound,
    arrears.PrintForTheCrew,
    arrears.CallTheCrewOff,
    money.AssignSuspense,
    money.ReturnSuspense,
    mistakes.UndoBatch,
    mistakes.ApproveRequest,
    mistakes.DeclineRequest,
    setup.AddUser,
    setup.ChangeRoles,
    setup.NewPassword,
    setup.NewToken,
    setup.RevokeTokens,
    setup.RemoveUser,
]

_LISTED = [entry for menu in (WORK, REPORTS) for entries in menu.values() for entry in entries]
FORMS = {form.path: form for form in (*_LISTED, *_NOT_IN_A_MENU) if not isinstance(form, Page)}


def _unlisted(form: type[Form]) -> list[type[Form]]:
    return [each for child in form.__subclasses__() for each in (child, *_unlisted(child))]


for _module in pkgutil.iter_modules([str(Path(__file__).parent)]):
    importlib.import_module(f"gasledger.web.forms.{_module.name}")
FORMS = {form.path: form for form in _unlisted(Form) if "path" in vars(form)} | FORMS
