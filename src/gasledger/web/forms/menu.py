"""Every page, grouped by what a person is doing. The top bar has a link for each area."""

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
    tariff_revisions,
    tariffs,
    trials,
    usage,
    users,
)
from gasledger.web.forms.base import Form
from gasledger.web.guard import ADMIN, AUDITOR, BOOKKEEPERS, EVERYONE, OPERATOR


class Page(NamedTuple):
    """An entry of a menu that leads to a page which is not a form."""

    path: str
    title: str
    roles: tuple[str, ...]


Entry = type[Form] | Page


class Area(NamedTuple):
    name: str
    title: str
    roles: tuple[str, ...]
    """Who has it in the top bar."""
    shortcuts: list[Entry]
    """What is used most. These are under the top bar on each of its pages."""
    groups: dict[str, list[Entry]]
    reached_from_a_page: list[type[Form] | str]
    """The forms and paths that no menu lists, since they need an account, a batch or the like."""
    home: str | None = None
    """Where its link leads, if not to its menu."""

    def pages(self) -> list[Entry | str]:
        return [*(entry for entries in self.groups.values() for entry in entries), *self.reached_from_a_page]


_TODAY = Page("/today", N_("Today"), OPERATOR)
_MONTH = Page("/month", N_("The month's work"), OPERATOR)
_APPROVALS = Page("/approvals", N_("Approvals"), OPERATOR)
_BATCHES = Page("/batches", N_("Batches"), BOOKKEEPERS)
_JOBS = Page("/jobs", N_("Jobs"), EVERYONE)
_SEARCH = Page("/search", N_("Search"), EVERYONE)
_DISPUTES = Page("/disputes", N_("Disputes"), EVERYONE)
_ROUTES = Page("/routes", N_("Routes and rounds"), OPERATOR)
_HOLDS = Page("/holds", N_("Held contracts"), OPERATOR)
_SUSPENSE = Page("/suspense", N_("Payments in suspense"), OPERATOR)
_CREW = Page("/crew", N_("The crew's list"), OPERATOR)
_LOG = Page("/log", N_("Event log"), AUDITOR)
_TARIFFS = Page("/tariffs", N_("Tariffs"), EVERYONE)
_USERS = Page("/users", N_("Users"), ADMIN)

_DAY = Area(
    "day",
    N_("Today"),
    OPERATOR,
    [_MONTH, imports.Import, _APPROVALS, _BATCHES, _JOBS],
    {N_("The day's work"): [_TODAY, _MONTH, imports.Import, _APPROVALS, _BATCHES, _JOBS]},
    ["/batch", mistakes.UndoBatch, mistakes.ApproveRequest, mistakes.DeclineRequest],
    home=_TODAY.path,
)
_COUNTER = Area(
    "counter",
    N_("Counter"),
    EVERYONE,
    [money.OnePayment, contracts.MoveIn, customers.MoveOutForm, _DISPUTES, receipts.Takings, trials.Quote],
    {
        N_("Questions from customers"): [_SEARCH, _DISPUTES, trials.Quote, trials.CheapestPlan, audit.CheckDisputeFile],
        N_("Money at the counter"): [
            money.OnePayment,
            receipts.Receipt,
            receipts.Certificate,
            money.RefundForm,
            receipts.Takings,
        ],
        N_("Customers who cannot pay in time"): [money.ExtendDeadlines, money.WaiveLateness, arrears.Instalments],
        N_("Moving, and changes"): [
            contracts.MoveIn,
            customers.MoveOutForm,
            contracts.Change,
            contracts.Mandate,
            contracts.Erase,
        ],
        N_("Contracts and payers"): [
            Page("/payers", N_("Payers"), EVERYONE),
            payers.AddPayer,
            listings.Contracts,
            listings.Payers,
        ],
    },
    ["/account", "/bill", "/dispute", "/payer", contracts.MendContract, customers.ChangeContact, payers.ChangePayer],
)
_BILLING = Area(
    "billing",
    N_("Billing"),
    BOOKKEEPERS,
    [_ROUTES, billing.OneReading, _HOLDS, billing.Bill, billing.Corrections, printing.Outbox],
    {
        N_("Reading the meters"): [
            _ROUTES,
            billing.OneReading,
            imports.Import,
            reports.UnreadMeters,
            routes.RouteList,
            routes.Rounds,
        ],
        N_("Meters and usage"): [
            usage.AgreeUsage,
            usage.MeterError,
            routes.EmptyFlats,
            routes.ExpiringMeters,
            routes.MeterExpiry,
        ],
        N_("Issuing bills"): [
            billing.Bill,
            billing.Corrections,
            _HOLDS,
            reports.AllHolds,
            printing.MakeStatements,
        ],
        N_("Letters"): [
            printing.Outbox,
            printing.PrintOutbox,
            printing.RecordAsSent,
            printing.Withdraw,
            printing.PrintInvoices,
            printing.PrintReminders,
        ],
        N_("Fees and leases"): [
            money.OneItem,
            recurring.AddRecurring,
            recurring.EndRecurring,
            recurring.RecurringItems,
        ],
        N_("Commercial contracts"): [
            contracts.Volumes,
            reports.Forecasts,
            billing.CompensationLimits,
            billing.Compensate,
        ],
    },
    [
        billing.ReleaseHold,
        usage.WithdrawAgreement,
        usage.WithdrawMeterError,
        routes.AddRound,
        routes.MoveRound,
        routes.WithdrawRound,
    ],
)
_COLLECTING = Area(
    "collecting",
    N_("Collecting"),
    BOOKKEEPERS,
    [_SUSPENSE, money.RequestTheDebits, collectors.InTransit, money.SendReminders, arrears.Arrears, _CREW],
    {
        N_("Money received"): [imports.Import, money.OnePayment, _SUSPENSE, reports.Suspense, receipts.Payments],
        N_("Banks, cards and stores"): [
            money.RequestTheDebits,
            money.DebitFile,
            collectors.InTransit,
            collectors.OneRemittance,
        ],
        N_("What is owed"): [reports.Balances, payers.PayerBalances, reports.Ageing, reports.Dunning, arrears.Arrears],
        N_("From reminder to stop"): [
            money.SendReminders,
            arrears.IssueNotices,
            _CREW,
            supply.StopSupply,
            supply.ResumeSupply,
            money.WriteOffForm,
        ],
    },
    [
        collectors.AddCollector,
        collectors.ChangeCollector,
        money.AssignSuspense,
        money.ReturnSuspense,
        arrears.PrintForTheCrew,
        arrears.CallTheCrewOff,
    ],
)
_BOOKS = Area(
    "books",
    N_("Books and audit"),
    BOOKKEEPERS,
    [billing.Close, reports.Journal, reports.Summary, _BATCHES, _LOG, audit.Verify],
    {
        N_("Closing the month"): [billing.Close, reports.Closings, reports.Journal, reports.Unbilled],
        N_("What was billed"): [reports.Summary, reports.Charges, reports.Invoices],
        N_("Proving the record"): [_LOG, audit.SearchTheLog, audit.Verify, audit.Sample, audit.CheckDisputeFile],
        N_("Who did what"): [_BATCHES, audit.Batches, audit.Activity, audit.Approvals, audit.Accesses, _JOBS],
    },
    ["/batch"],
)
_SETUP = Area(
    "setup",
    N_("Tariffs and settings"),
    EVERYONE,
    [_TARIFFS, tariff_revisions.ReviseTariff, tariffs.Prices, setup.Settings, _USERS],
    {
        N_("Revising tariffs"): [
            _TARIFFS,
            tariff_revisions.ReviseTariff,
            tariff_revisions.CopyTariff,
            tariffs.CheckTariff,
            trials.DraftTariff,
            tariffs.NewTariff,
            tariffs.WithdrawTariff,
        ],
        N_("Prices, tax and holidays"): [
            tariffs.Prices,
            tariffs.Published,
            reports.TaxRates,
            tariffs.TaxRate,
            reports.Holidays,
            tariffs.Holiday,
            tariffs.MoreHolidays,
        ],
        N_("The office"): [setup.Settings, reports.SettingsThen, trials.CompareWithOld],
        N_("Administration"): [
            Page("/password", N_("Change your password"), EVERYONE),
            _USERS,
            setup.Backup,
            setup.Rebuild,
        ],
    },
    [
        "/tariff",
        tariff_revisions.MendTariff,
        users.AddUser,
        users.ChangeRoles,
        users.NewPassword,
        users.NewToken,
        users.RevokeTokens,
        users.SuspendUser,
        users.ReinstateUser,
        users.RemoveUser,
    ],
)
AREAS = (_DAY, _COUNTER, _BILLING, _COLLECTING, _BOOKS, _SETUP)

FORMS = {form.path: form for area in AREAS for form in area.pages() if not isinstance(form, Page | str)}
