"""The plan's overviews, worked out from its data."""

from typing import Any

from notfallplan.ausgaben.document import Item
from notfallplan.ausgaben.plan import Plan
from notfallplan.ausgaben.pruefung import HIGH_RISK
from notfallplan.basisplan.models import Risiko


def command_chart(plan: Plan) -> list[dict[str, Any]]:
    """The KEL and the MEL, each as a head with its members; under each member, those who report to them."""

    def node(funktion: Item) -> Item:
        below = [f for f in plan["funktionen"] if f["berichtet_an"] == funktion["code"] and not f["stab"]]
        return {"funktion": funktion, "below": [node(f) for f in below]}

    charts = []
    for stab in ("KEL", "MEL"):
        members = [f for f in plan["funktionen"] if f["stab"] == stab]
        codes = {f["code"] for f in members}
        heads = [node(f) for f in members if f["berichtet_an"] not in codes]
        if members:
            charts.append(
                {"stab": stab, "heads": heads, "members": [node(f) for f in members if f["berichtet_an"] in codes]}
            )
    return charts


def stufen_matrix(plan: Plan, lage: Item) -> list[tuple[Item, list[dict[str, Any]]]]:
    """For each Funktion involved in this hazard, one cell per level."""
    stufen = plan.stufen_of(lage["code"])
    applicable = [plan.anweisungen_at(stufe["code"]) for stufe in stufen]
    rows = []
    for funktion in plan["funktionen"]:
        code = funktion["code"]
        cells = [
            {
                "stufe": stufe["stufe"],
                "rolle": "alarmiert" if code in stufe["alarmiert"] else "informiert" * (code in stufe["informiert"]),
                "anweisungen": [aa for aa in anweisungen if aa["funktion"] == code],
            }
            for stufe, anweisungen in zip(stufen, applicable, strict=True)
        ]
        if any(cell["rolle"] or cell["anweisungen"] for cell in cells):
            rows.append((funktion, cells))
    return rows


def risk_matrix(plan: Plan) -> dict[str, Any]:
    likelihoods, impacts = Risiko.LIKELIHOODS, Risiko.IMPACTS
    numbered = [
        risiko | {"nummer": number, "wert": risiko["wahrscheinlichkeit"] * risiko["auswirkung"]}
        for number, risiko in enumerate(plan["risiken"], 1)
    ]

    def cell(likelihood: int, impact: int) -> dict[str, Any]:
        score = likelihood * impact
        return {
            "grad": "hoch" if score >= HIGH_RISK else "mittel" if score >= HIGH_RISK / 2 else "gering",
            "risiken": [r for r in numbered if (r["wahrscheinlichkeit"], r["auswirkung"]) == (likelihood, impact)],
        }

    rows = [(label, [cell(value, impact) for impact, _ in impacts]) for value, label in likelihoods]
    return {"impacts": [label for _, label in impacts], "rows": rows[::-1], "risiken": numbered}
