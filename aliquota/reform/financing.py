"""The instrument that pays for a reform: a lump sum, an outlay, or some taxes."""

from contextlib import suppress
from dataclasses import dataclass

from aliquota.reform.rates import Rates
from aliquota.reform.taxes import select_taxes
from aliquota.scenario.schema import Scenario
from cge.closure.choices import DEFAULTS, OUTLAYS
from cge.economy.economy import Economy, Levy
from cge.model.model import Model, Vector
from cge.reform.vat import is_home_consumption
from ingest import InputError
from sam.matrix import Role, TaxBase

# Uniform taxes that any SAM can take, by the words of [dynamics]: a base, and who pays.
UNIFORM_TAXES: dict[str, tuple[TaxBase, tuple[Role, ...]]] = {
    "consumption_tax": ("purchases", ("family",)),
    "labour_tax": ("income", ("labour",)),
    "capital_tax": ("income", ("capital",)),
    "income_tax": ("income", ("labour", "capital")),
    "social_contribution": ("payroll", ("sector", "activity")),
}


@dataclass(frozen=True)
class Financing:
    word: str = DEFAULTS["financing"]
    unit_yield: float = 1.0  # of one unit of the instrument, as a share of base-year GDP
    taxes: tuple[str, ...] = ()  # whose rates it scales
    levies: tuple[Levy, ...] = ()  # of a uniform tax that it creates

    def prepare(self, model: Model, point: Vector) -> None:
        """A uniform tax has rates of one and a scale of zero, so that its scale is its rate."""
        point[model.at("financing_yield")] = self.unit_yield
        if self.levies:
            point[model.at("tax_rate", self.levies)] = 1.0
            point[model.at("tax_scale", self.taxes)] = 0.0
            point[model.at("unfinanced_scale")] = 0.0


def financing_of(settings: Scenario, economy: Economy, rates: Rates) -> Financing:
    """[dynamics] names the instrument if [closure] does not, unless it is not free to move here."""
    if settings.closure.financing:
        return find_financing(settings.closure.financing, economy, rates)
    with suppress(InputError):
        if settings.dynamics and settings.dynamics.financing not in (None, "model"):
            shared = find_financing(str(settings.dynamics.financing), economy, rates)
            if not _has_other_use(shared, settings, economy, rates):
                return shared
    return Financing()


def _has_other_use(found: Financing, settings: Scenario, economy: Economy, rates: Rates) -> bool:
    closure = settings.closure
    named = [*(v.name for v in settings.variable), *(s.free for s in closure.swap)]
    if found.word == "spending":
        is_free = closure.government not in (None, DEFAULTS["government"])
        return is_free or any("government_consumption" in name for name in named)
    neutral = select_taxes(economy, [closure.neutral_tax], rates) if closure.neutral_tax else []
    is_scaled = bool(found.taxes) and any("tax_scale" in name for name in named)
    return is_scaled or not set(neutral).isdisjoint(found.taxes)


def find_financing(word: str, economy: Economy, rates: Rates) -> Financing:
    """`rates` are those that the reform leaves. A tax of the SAM or the reform keeps its name."""
    is_taken = word in economy.accounts or word in rates.by_tax
    if word in OUTLAYS:
        found = Financing(word, _outlay(word, economy) / economy.gdp)
    elif word in UNIFORM_TAXES and not is_taken:
        levies = _uniform_levies(word, economy)
        raised = economy.revenue_at(dict.fromkeys(levies, 1.0))
        found = Financing(word, raised / economy.gdp, (word,), levies)
    else:
        try:
            named = select_taxes(economy, [word], rates)
        except InputError as error:
            words = ", ".join([*OUTLAYS, *UNIFORM_TAXES])
            raise InputError(f"{error} Besides the SAM's taxes, it takes: {words}.") from None
        own = {levy: rate for levy, rate in rates.of(*named).items() if rate}
        taxes = tuple(dict.fromkeys(levy.tax for levy in own))
        found = Financing(word, economy.revenue_at(own) / economy.gdp, taxes)
    if not found.unit_yield:
        raise InputError(
            f'names "{word}", which is zero in this SAM after the reform, so it can pay for '
            'nothing. Choose another, such as "lump_sum".'
        )
    return found


def _outlay(word: str, economy: Economy) -> float:
    if word == "spending":
        bought = (item for item in economy.purchases.items() if item[0][1] == economy.government)
        return sum(economy.with_tax("purchases", *key, value) for key, value in bought)
    if word == "transfers":
        families, public = economy.named("family"), economy.named("government", "social_security")
        return sum(
            v for (to, by), v in economy.transfers.items() if to in families and by in public
        )
    return economy.gdp


def _uniform_levies(tax: str, economy: Economy) -> tuple[Levy, ...]:
    base, roles = UNIFORM_TAXES[tax]
    payers = set(economy.named(*roles))
    return tuple(
        Levy(tax, base, item, payer)
        for item, payer in economy.tax_bases[base]
        if payer in payers and not is_home_consumption(economy, item)
    )
