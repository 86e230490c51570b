"""The JSON of the results that the command line, the Python interface and the web API share."""

from typing import TYPE_CHECKING, Any

from gasledger.errors import LedgerError
from gasledger.wording.documents import Document, document_of

if TYPE_CHECKING:
    from gasledger.application.audit.findings import Verification
    from gasledger.application.billing.run_report import RunReport
    from gasledger.application.plans import Plan


def plan_keys(plan: "Plan[Any]") -> Document:
    keys: Document = {"dry_run": not plan.is_saved, "plan": plan.digest, "batch": plan.batch}
    if plan.needs_second_person:
        keys["needs_second_person"] = True
    return keys | document_of({"cautions": plan.cautions}) if plan.cautions else keys


def of_run(plan: "Plan[RunReport]") -> Document:
    report = plan.result
    return plan_keys(plan) | {"issued": report.issued, "total_yen": report.total_yen} | document_of(report)


def of_verification(result: "Verification") -> Document:
    document = {"ok": result.ok} | document_of(result)
    if result.since_position is not None:
        document["receivables_change_yen"] = document.pop("receivables_yen")
    return document


def of_error(error: LedgerError) -> Document:
    """Builds an error's JSON. A stale plan's also gives the new plan, and a missed example's gives its working."""
    document = document_of({"error": error.text, "problems": error.faults})
    if plan := getattr(error, "plan", None):
        document |= {"plan": plan.digest, "event_count": plan.event_count, "change_yen": plan.change_yen}
    if approval := getattr(error, "approval", None):
        document["approval"] = approval
    if steps := getattr(error, "steps", None):
        document |= document_of({"steps": steps})
    return document
