"""What `aliquota dsge welfare` compares and shows."""

import re
from pathlib import Path

import dsge
from aliquota.cli.dsge.options import Source, announced, read_model
from aliquota.cli.dsge.views import Computed, Notes, Section
from dsge.model.model import Model
from ingest import InputError
from notes import Note

BASELINE = "baseline"


def open_rules(source: Source, rules: list[str]) -> dict[str, Model]:
    """The file as it is, and then under each rule: "LABEL: NAME=VALUE, ...", or another file."""

    def opened(file: str, changes: list[str]) -> Model:
        replaced = {_subject(change) for change in changes}
        kept = [setting for setting in source.setting or () if _subject(setting) not in replaced]
        return read_model(file, source.define, [*kept, *changes]).model(
            "stoch_simul", source.run, 1
        )

    models = {BASELINE: announced(opened(source.model, []))}
    for text in rules:
        if "=" in text:
            label, _, changes = text.rpartition(":")
            model = opened(
                source.model, [part for part in re.split("[,;]", changes) if part.strip()]
            )
        elif text.endswith(".mod") or text in dsge.shipped_models():
            label, model = Path(text).stem, announced(opened(text, []))
        else:
            raise InputError(f'--rule takes "LABEL: NAME=VALUE, ..." or a .mod file, not "{text}".')
        if (label := label.strip() or text.strip()) in models:
            raise InputError(f'Two rules are called "{label}". Give each its own label.')
        models[label] = model
    return models


def _subject(setting: str) -> str:
    return " ".join(setting.partition("=")[0].split())


def welfare_results(
    models: dict[str, Model], utility: str | None, discount: str | None, scaled: list[str] | None
) -> Computed:
    note, base = Notes(), models[BASELINE]
    table = dsge.compare_welfare(models, utility, discount, scaled)
    about = table.attrs
    if not base.covariance.any():
        note(Note("solving.no_risk"))
    if about["moved"]:
        note(Note("solving.other_steady_state", rules=about["moved"]))
    if table["unconditional"].isna().any():
        note(Note("solving.no_unconditional"))
    if about["consumption"]:
        meaning = (
            f"The gain is the per cent added for ever to {' and '.join(about['consumption'])}\n"
            f"under the {BASELINE} that gives the same welfare."
        )
    elif about["is_loss"]:
        meaning = "The objective is a loss: less is better, and it has no consumption equivalent."
    else:
        meaning = "For consumption equivalents, name consumption with --consumption."
    remarks = {
        "conditional": f"From the {BASELINE}'s steady state, to second order, discounted at "
        f"{about['discount']:g}.\n{meaning}",
        "unconditional": "The mean in the long run.",
    }
    sections = []
    for measure, remark in remarks.items():
        columns = {f"{measure}_rank": "rank", measure: "welfare", f"{measure}_gain_pct": "gain_pct"}
        shown = table[list(columns)].rename(columns=columns).dropna(axis=1, how="all")
        if len(shown.columns):
            sections.append(Section(f"{measure.capitalize()} welfare", shown, remark))
    return Computed("welfare", base, note, table.reset_index(), sections)
