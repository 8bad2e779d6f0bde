"""Parts of a plan that ship with the product and can be added to any Entwurf."""

import json
from typing import Any

from django.conf import settings

from notfallplan.ausgaben.document import FORMAT, SECTIONS, fields_of

TITLES = {
    "beispiel": "Der ganze Beispielplan, ohne Personal (ersetzt den Entwurf)",
    "cyberangriff": "Cyberangriff mit langem IT-Ausfall",
    "brandverletzte": "Massenanfall von Brandverletzten",
    "meldekopf": "Meldekopf: Fragebögen und Kataloge",
    "region": "Region: Alarmstufen und Regeln für Brandverletzte",
}
# These are cut from the example plan, which thus stays their only source.
FROM_EXAMPLE = {
    "beispiel": list(SECTIONS),
    "meldekopf": ["frageboegen", "stichwortkataloge", "schlagwortkataloge"],
    "region": ["landkreise", "brandplan"],
}


def _plain(field: Any, value: Any) -> Any:
    """A fixture wraps each natural key in a list."""
    if field.many_to_many:
        return [key for (key,) in value]
    return value[0] if field.is_relation and isinstance(value, list) else value


def content_of(name: str) -> bytes:
    folder = settings.RESOURCE_DIR / "fixtures"
    if name not in FROM_EXAMPLE:
        return (folder / f"module/{name}.json").read_bytes()
    rows = json.loads((folder / "mhh_example.json").read_bytes())
    document: dict[str, object] = {"format": FORMAT}
    for section in FROM_EXAMPLE[name]:
        items = [row["fields"] for row in rows if row["model"] == SECTIONS[section]._meta.label_lower]
        items.sort(key=lambda item: item["position"])
        fields = fields_of(SECTIONS[section])
        document[section] = [{f.name: _plain(f, item[f.name]) for f in fields if f.name in item} for item in items]
    if name == "beispiel":
        document["dateien"] = [
            row["fields"] | {"sha256": row["pk"]} for row in rows if row["model"] == "basisplan.datei"
        ]
    return json.dumps(document).encode()
