"""All the articles, in the order in which terms usually have them."""

from collections.abc import Iterator
from typing import NamedTuple

from gasledger.rules.eligibility import bounds_of
from gasledger.rules.tariff import Condition, Eligibility, Payment, Section, TariffVersion
from gasledger.wording.catalogue import Wording
from gasledger.wording.terms.article import Article
from gasledger.wording.terms.prices import charge_article, discount_article, fuel_article, season_article
from gasledger.wording.terms.settings import citation, label_of, line_of, lines_of


class PrintedTerms(NamedTuple):
    title: str
    preamble: list[str]
    articles: list[Article]


def printed_terms(version: TariffVersion, words: Wording) -> PrintedTerms:
    keys = [key for key in ("supplier", "effective", "source", "general_tariff") if getattr(version, key)]
    preamble = [*(line_of(version, key, words) for key in keys), *map(words.bundled, version.notes)]
    articles = list(_articles(version, words))
    for article in articles:
        article.lines = [line for line in article.lines if line]
    return PrintedTerms(words.t("{title} ({name})", title=version.name, name=version.id), preamble, articles)


def terms_at_the_desk(version: TariffVersion, words: Wording) -> PrintedTerms:
    """Gives the terms under the tariff's name alone, since a clerk has no use for its id."""
    return printed_terms(version, words)._replace(title=version.name)


def _articles(version: TariffVersion, words: Wording) -> Iterator[Article]:
    def plainly(key: str, *more: str) -> Iterator[Article]:
        section: Section | None = getattr(version, key)
        if section:
            is_default = section == getattr(TariffVersion, key, None)
            clause = words.word("basis", "general") if is_default else citation(section, words)
            yield Article(label_of("TariffVersion", key, words), clause, [*more, *lines_of(section, words)])

    if version.eligibility:
        yield _eligibility(version.eligibility, words)
    yield from plainly("term")
    yield charge_article(version, words)
    for season in version.season:
        yield season_article(version, season, words)
    for discount in version.all_discounts:
        yield discount_article(discount, words)
    if version.fuel:
        yield fuel_article(version.fuel, version.tax.prices == "included", words)
    yield from plainly("tax")
    for fee in version.fees:
        billed = words.t("It is billed with the next gas bill.")
        yield Article(fee.name, citation(fee, words), [*lines_of(fee, words, "when", "yen"), billed])
    yield from _payment(version.payment, words)
    yield from plainly("proration")
    yield from plainly("metering", line_of(version, "usage_step_m3", words))
    for key in ("loss", "compensation", "transition"):
        yield from plainly(key)


def _payment(payment: Payment, words: Wording) -> Iterator[Article]:
    yield Article(label_of("TariffVersion", "payment", words), citation(payment, words), [*lines_of(payment, words)])
    for key, terms in (("interest", payment.interest), ("surcharge", payment.surcharge)):
        if terms:
            yield Article(label_of("Payment", key, words), citation(terms, words), [*lines_of(terms, words)])


def _eligibility(terms: Eligibility, words: Wording) -> Article:
    return Article(
        title=label_of("TariffVersion", "eligibility", words),
        clause=citation(terms, words),
        lines=[*lines_of(terms, words, "blank_facts", "opening_inspection_clause")],
        columns=(words.t("Clause"), words.t("Fact"), words.t("Condition")),
        rows=[
            (citation(condition, words), words.word("fact", condition.fact), _wanted(condition, words))
            for condition in terms.conditions
        ],
    )


def conditions_in_words(terms: Eligibility, words: Wording) -> list[str]:
    wanted = ((words.word("fact", each.fact), _wanted(each, words)) for each in terms.conditions)
    return [words.t("{label}: {value}", label=fact, value=value) for fact, value in wanted]


def _wanted(condition: Condition, words: Wording) -> str:
    def any_of(values: tuple[str, ...]) -> str:
        return words.format_field(values, "or@choice")

    parts: list[object] = [any_of(condition.one_of)] if condition.one_of else [*bounds_of(condition)]
    for fact, values in condition.when.items():
        parts.append(words.t("only where {fact:@fact} is {values}", fact=fact, values=any_of(values)))
    if condition.unless_appliance:
        parts.append(words.t("unless it has {appliance}", appliance=condition.unless_appliance))
    return words.format_field(parts, "")
