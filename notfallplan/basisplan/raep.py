"""A district's five alarm levels, by the rules of the Rahmen-Alarm- und Einsatzplan Gesundheit of Rheinland-Pfalz.

Where the source is silent or contradicts itself: every fraction of a vehicle or module rounds up, each level
begins one above the end of the last, and a level calls the modules planned for it.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

ROWS = {
    "verletzte": "Verletzte",
    "betreuung": "Unverletzte",
    "verpflegung": "Zu Verpflegende",
    "psnv": "Psychosoziale Versorgung",
}
PER_MODULE = 15


class BadLevels(ValueError):
    pass


def _up(count: int, numerator: int, denominator: int) -> int:
    return -(-count * numerator // denominator)


@dataclass
class Levels:
    rtw: int
    seg: int
    # For each row, the last count of levels 1 to 4. Level 5 is all above.
    ends: dict[str, list[int]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def level(self, row: str, count: int) -> int:
        return 1 + sum(count > end for end in self.ends[row])

    def span(self, row: str, level: int) -> str:
        ends = self.ends[row]
        first = ends[level - 2] + 1 if level > 1 else 0
        if level == 5:
            return f"ab {first}"
        return (
            str(first) if first == ends[level - 1] else f"{first} bis {ends[level - 1]}" if first else f"bis {ends[0]}"
        )

    def forces(self, level: int) -> dict[str, int]:
        rtw = _up(self.rtw, *[(1, 3), (2, 3), (2, 3), (3, 4), (3, 4)][level - 1])
        seg = [0, 0, _up(self.seg, 2, 3), self.seg, self.seg][level - 1]
        helpers = _up(self.ends["psnv"][min(level, 4) - 1], 1, 10)
        return {"RTW": rtw, "SEG-San": seg, "Notärzte": _up(rtw + seg, 1, 2), "PSNV-Helfer": helpers}


def work_out(rtw: int, seg: int, overrides: Iterable[Mapping[str, Any]] = (), per_module: int = PER_MODULE) -> Levels:
    """An override has `zeile`, `stufe`, and `von` or `bis` or both."""
    if rtw < 1 or seg < 0:
        raise BadLevels("Ein Landkreis hat mindestens einen RTW und keine negative Zahl von SEG-Modulen.")
    levels, overrides = Levels(rtw, seg), list(overrides)
    chosen = {(row["zeile"], row["stufe"]): row for row in overrides}
    if len(chosen) < len(overrides):
        raise BadLevels("Für dieselbe Zeile und Stufe gibt es zwei Abweichungen.")
    for (name, level), row in chosen.items():
        if not 1 <= level <= 5 or (level == 5 and row["bis"] is not None):
            raise BadLevels(f"{ROWS[name]}: Es gibt die Stufen 1 bis 5, und Stufe 5 hat kein Ende.")

    def settle(name: str, defaults: list[int | None]) -> list[int]:
        ends: list[int] = []
        for level, default in enumerate(defaults, 1):
            first, row = ends[-1] + 1 if ends else 0, chosen.get((name, level), {})
            where = f"{ROWS[name]}, Stufe {level}"
            if (start := row.get("von")) is not None and start != first and (level, start) != (1, 1):
                raise BadLevels(
                    f"{where}: {'Lücke' if start > first else 'Überschneidung'}; die Stufe muss bei {first} beginnen."
                )
            if (end := row.get("bis")) is not None and end < first:
                raise BadLevels(f"{where}: Überschneidung; die Stufe beginnt erst bei {first}.")
            if level < 5:
                default = 2 * ends[-1] if default is None else default
                if end is None and default < first:
                    levels.notes.append(
                        f"{where}: Die Formel ergibt {default}; damit die Stufe nicht leer ist, gilt {first}."
                    )
                ends.append(max(default, first) if end is None else end)
        levels.ends[name] = ends
        return ends

    two_thirds = _up(rtw, 2, 3)
    settle(
        "verletzte",
        [_up(rtw, 1, 3), two_thirds, two_thirds + per_module * _up(seg, 2, 3), _up(rtw, 3, 4) + per_module * seg, None],
    )
    # The source gives ranges for these (4 to 6, 15 to 20, 250 to 300); None is twice the level before.
    unhurt = settle("betreuung", [4, 20, 50, None, None])
    settle("verpflegung", [49, 100, 250, None, None])
    settle("psnv", [0, 10, unhurt[2], unhurt[3], None])
    return levels
