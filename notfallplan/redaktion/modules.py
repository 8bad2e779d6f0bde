"""Parts of a plan that ship with the product and can be added to any Entwurf."""

import json

from django.conf import settings

from notfallplan.ausgaben.document import FORMAT, SECTIONS

TITLES = {
    "cyberangriff": "Cyberangriff mit langem IT-Ausfall",
    "brandverletzte": "Massenanfall von Brandverletzten",
    "meldekopf": "Meldekopf: Fragebögen und Kataloge",
    "region": "Region: Alarmstufen und Regeln für Brandverletzte",
}
# These are cut from the example plan, which thus stays their only source.
FROM_EXAMPLE = {
    "meldekopf": ["frageboegen", "stichwortkataloge", "schlagwortkataloge"],
    "region": ["landkreise", "brandplan"],
}


def content_of(name: str) -> bytes:
    folder = settings.RESOURCE_DIR / "fixtures"
    if name not in FROM_EXAMPLE:
        return (folder / f"module/{name}.json").read_bytes()
    rows = json.loads((folder / "mhh_example.json").read_bytes())
    document: dict[str, object] = {"format": FORMAT}
    for section in FROM_EXAMPLE[name]:
        items = [row["fields"] for row in rows if row["model"] == SECTIONS[section]._meta.label_lower]
        document[section] = [{key: value for key, value in item.items() if key != "position"} for item in items]
    return json.dumps(document).encode()
