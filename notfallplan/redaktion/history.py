"""The versions of one part of the Entwurf, from django-simple-history, and the way back to one."""

import datetime
from dataclasses import dataclass
from typing import Any

from django.db import transaction
from django.utils.safestring import SafeString

from notfallplan.ausgaben import entwurf
from notfallplan.ausgaben.comparison import differences
from notfallplan.ausgaben.document import SECTION_OF, Item, fields_of
from notfallplan.ausgaben.plan import Plan
from notfallplan.common.refusal import Refusal


@dataclass
class Version:
    record: Any
    changes: list[tuple[str, SafeString]]


class Keys(dict[Any, dict[int, str]]):
    """Primary key to plan key for each model, deleted rows included."""

    def __missing__(self, model: Any) -> dict[int, str]:
        self[model] = dict(model.history.order_by("history_id").values_list("id", model.KEY))
        self[model].update(model.objects.values_list("id", model.KEY))
        return self[model]


def item_of(record: Any, keys: Keys) -> Item:
    item: Item = {}
    for field in fields_of(record.instance_type):
        target: Any = field.related_model
        if field.many_to_many:
            ids = getattr(record, field.name).values_list(f"{target._meta.model_name}_id", flat=True)
            item[field.name] = sorted(keys[target][pk] for pk in ids if pk in keys[target])
        else:
            value = getattr(record, field.attname)
            value = keys[target].get(value) if target in SECTION_OF else value
            item[field.name] = value.isoformat() if isinstance(value, datetime.date) else value
    return item


def versions(model: Any, pk: int, plan: Plan) -> list[Version]:
    """Newest first, each with what it changed."""
    keys, result = Keys(), []
    previous: Item | None = None
    for record in model.history.filter(id=pk).select_related("history_user").order_by("history_id"):
        item = previous if record.history_type == "-" else item_of(record, keys)
        changes = differences(SECTION_OF[model], previous, item, plan, plan) if previous and item else []
        result.append(Version(record, changes))
        previous = item
    return result[::-1]


def deleted(model: Any) -> Any:
    """The last history row of each part that no longer exists."""
    gone = model.history.filter(history_type="-").exclude(id__in=model.objects.values("id"))
    return list({record.id: record for record in gone.order_by("history_id")}.values())[::-1]


@transaction.atomic
def restore(record: Any) -> Any:
    model = record.instance_type
    if record.history_type == "-":
        raise Refusal("Wählen Sie eine Fassung von vor dem Löschen.")
    obj = model.objects.filter(pk=record.id).first()
    item = item_of(record, Keys())
    if obj:
        # Its number stays, as other texts refer to it.
        item[model.KEY] = obj.key
    else:
        obj = model(pk=record.id)
    entwurf.store_item(obj, item, "Frühere Fassung wiederhergestellt")
    return obj
