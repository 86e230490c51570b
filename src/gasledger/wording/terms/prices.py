"""The articles that set a price: tables, the charge, discounts and the fuel-cost adjustment."""

from collections.abc import Iterator, Mapping
from decimal import Decimal

from gasledger.rules.tariff import Discount, Fuel, Season, TariffVersion
from gasledger.wording.catalogue import Wording
from gasledger.wording.explanation import show
from gasledger.wording.terms.article import Article, ranges
from gasledger.wording.terms.settings import citation, label_of, lines_of


def charge_article(version: TariffVersion, words: Wording) -> Article:
    terms, article = version.charge, Article(words.t("The charge"), citation(version.charge, words))
    if terms.floor_parts:
        formula = words.t("Charge = basic charge + unit price × usage, each of the two rounded down to the yen.")
    else:
        formula = words.t("Charge = basic charge + unit price × usage, rounded down to the yen.")
    article.lines = [formula, *lines_of(terms, words, "subsidy", "basic_per_meter")]
    article.lines += [words.t("The basic charge adds {price}.", price=each) for each in _per(terms.per_quantity, words)]
    if load := terms.table_by_load:
        by = words.t("Usage ÷ {quantity:@quantity} picks the table.", quantity=load.quantity)
        fraction = words.t("Its fraction is dropped.") if load.rounding == "down" else words.t("Its fraction is kept.")
        article.lines += [f"{by} {citation(load, words)}".strip(), fraction]
    if terms.by_meter_size:
        article.columns = words.t("Meter size, m³ an hour"), label_of("MeterSize", "basic", words)
        sizes = ranges([band.up_to_m3h for band in terms.by_meter_size], words)
        article.rows = [(size, band.basic) for size, band in zip(sizes, terms.by_meter_size, strict=True)]
    return article


def season_article(version: TariffVersion, season: Season, words: Wording) -> Article:
    months = season.months or tuple(month for month in range(1, 13) if version.season_of(month) is season)
    title = label_of("TariffVersion", "season", words)
    if season.name:
        title = words.t("{title} ({name})", title=title, name=words.bundled(season.name))
    article = Article(title, citation(season, words))
    article.lines = [words.t("For periods that end in months {months}.", months=months) if len(months) < 12 else ""]
    if season.general:
        general = words.name_of("tariff", version.general_tariff)
        article.lines.append(words.t("The general tariff, {tariff}, applies.", tariff=general))
    article.lines += lines_of(season, words, "basic_percent")
    article.lines += lines_of(season, words, "free_at_zero_usage") if season.free_at_zero_usage else ()
    picked_by = words.t("Usage ÷ capacity") if version.charge.table_by_load else words.t("Usage a month, m³")
    figures = [label_of("Table", key, words) for key in ("basic", "unit")]
    article.columns = (label_of("Table", "name", words), picked_by, *figures, "")
    usages = ranges([table.up_to_m3 for table in season.tables], words)
    article.rows = [
        (table.name, usage, table.basic, table.unit, "  ".join([*_per(table.per_quantity, words), table.clause or ""]))
        for table, usage in zip(season.tables, usages, strict=True)
    ]
    return article


def discount_article(discount: Discount, words: Wording) -> Article:
    article = Article(discount.name or words.t("Discount"), citation(discount, words))
    article.lines += lines_of(discount, words, "yen", "percent", "appliances")
    article.lines += lines_of(discount, words, "of", "rounding") if discount.yen is None else ()
    article.lines += lines_of(discount, words, "cap", "prorate_cap") if discount.cap is not None else ()
    article.lines += lines_of(discount, words, "direct_debit") if discount.direct_debit else ()
    article.lines += lines_of(discount, words, "first_bills", "at_zero_usage")
    percent = label_of("Discount", "percent", words)
    if discount.by_usage:
        usages = ranges([band.up_to_m3 for band in discount.by_usage], words)
        article.columns = words.t("Usage a month, m³"), percent
        article.rows = [(usage, band.percent) for usage, band in zip(usages, discount.by_usage, strict=True)]
    elif discount.by_appliances:
        article.columns = label_of("ApplianceSet", "has", words), percent
        article.rows = [
            (" + ".join(words.word("choice", name) for name in entry.has), entry.percent)
            for entry in discount.by_appliances
        ]
    elif discount.percent_by_count:
        article.columns = words.t("Number of those appliances"), percent
        article.rows = [(str(count), each) for count, each in enumerate(discount.percent_by_count, 1)]
    return article


def fuel_article(fuel: Fuel, is_tax_included: bool, words: Wording) -> Article:
    article = Article(label_of("TariffVersion", "fuel", words), citation(fuel, words))
    terms = " + ".join(f"{words.word('fuel', name)} × {weight}" for name, weight in fuel.weights.items())
    article.lines += lines_of(fuel, words, "base_price")
    article.lines.append(words.t("Average fuel price = {terms}, rounded half up to 10 yen.", terms=terms))
    if soft := fuel.soft_cap:
        article.lines += [f"{label_of('Fuel', 'soft_cap', words)} {citation(soft, words)}".strip()]
        article.lines += [f"  {line}" for line in lines_of(soft, words)]
    article.lines += lines_of(fuel, words, "cap")
    article.lines += [
        words.t(
            "Change = average fuel price − base average fuel price, {rounding:@choice} to 100 yen.",
            rounding=fuel.change_rounding,
        ),
        words.t(
            "Unit price = base unit price + {k} × change ÷ 100{tax}, rounded down to {step} yen.",
            k=fuel.yen_per_100,
            tax=words.t(" × (1 + tax rate)") if is_tax_included else "",
            step=show(fuel.unit_step),
        ),
        *lines_of(fuel, words, "cap_by_month_clause"),
    ]
    article.columns = words.t("Billing month"), label_of("Fuel", "cap", words)
    article.rows = [(words.month(month), cap) for month, cap in sorted(fuel.cap_by_month.items())]
    return article


def _per(prices: Mapping[str, Decimal], words: Wording) -> Iterator[str]:
    for name, price in prices.items():
        yield words.t("{price:,} yen × {quantity:@quantity}", price=price, quantity=name)
