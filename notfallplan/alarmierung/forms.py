from typing import Any

from django import forms

from notfallplan.alarmierung.trigger import MAX_TEXT, Order
from notfallplan.alarmierung.understanding import MAX_MINUTES
from notfallplan.ausgaben.plan import Plan, has_threshold


class OrderForm(forms.Form):
    patienten = forms.IntegerField(
        label="Wie viele Patienten werden erwartet?",
        help_text="Eine Schätzung genügt. Daraus ergibt sich der Vorschlag für die Alarmstufe.",
        min_value=0,
        max_value=100_000,
        required=False,
        widget=forms.NumberInput({"autofocus": True, "inputmode": "numeric", "class": "big"}),
    )
    stufe = forms.CharField(required=False)
    uebung = forms.BooleanField(label="Dies ist eine Übung", required=False)
    text = forms.CharField(
        label="Eigener Text",
        help_text="Ersetzt den vorbereiteten Alarmtext.",
        max_length=MAX_TEXT,
        required=False,
        widget=forms.Textarea({"rows": 3}),
    )

    def __init__(self, plan: Plan, lage: str, data: Any = None, **kwargs: Any) -> None:
        super().__init__(data, **kwargs)
        self.plan, self.lage = plan, lage
        self.stufen = plan.stufen_of(lage)
        self.by_count = any(has_threshold(stufe) for stufe in self.stufen)

    def clean(self) -> None:
        patients = self.cleaned_data.get("patienten")
        self.proposed = None if patients is None else self.plan.propose_stufe(self.lage, patients)
        chosen = [stufe for stufe in self.stufen if stufe["stufe"] == self.cleaned_data.get("stufe")]
        stufe = chosen[0] if chosen else self.proposed
        if self.errors:
            return
        if stufe:
            data = self.cleaned_data
            self.order = Order(self.plan, stufe, data["uebung"], patients, data["text"])
        elif self.by_count and patients is None:
            self.add_error("patienten", "Geben Sie die Zahl der Patienten ein oder wählen Sie eine Stufe.")
        else:
            self.add_error(None, "Bitte wählen Sie die Alarmstufe.")


class AnswerForm(forms.Form):
    """One button per usual answer; `andere` takes the minutes from the field."""

    antwort = forms.RegexField(r"^(nein|andere|[0-9]{1,3})\Z")
    minuten = forms.IntegerField(
        label="Andere Zeit in Minuten",
        min_value=0,
        max_value=MAX_MINUTES,
        required=False,
        widget=forms.NumberInput({"inputmode": "numeric"}),
    )

    def clean(self) -> None:
        choice = self.cleaned_data.get("antwort", "")
        if choice.isdecimal():
            self.cleaned_data["minuten"] = int(choice)
        elif choice == "andere" and not self.errors and self.cleaned_data["minuten"] is None:
            self.add_error("minuten", "Geben Sie an, in wie vielen Minuten Sie da sind.")
