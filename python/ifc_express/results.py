"""What checking, tabling, merging and migrating give.

Each result is a list of rows, so `pandas.DataFrame(result)` takes it as it is, and a notebook shows it as a table.
"""

from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from html import escape
from typing import Any, TypeVar

_Row = TypeVar("_Row")
_SHOWN_ROWS = 50


class _Table(list[_Row]):
    def summary(self) -> str:
        """The result in one line."""
        return _counted(len(self), "row")

    def records(self) -> list[dict[str, Any]]:
        """The rows as dictionaries."""
        return [_as_record(row) for row in self]

    def _shown(self) -> list[dict[str, Any]]:
        return [_as_record(row) for row in self[:_SHOWN_ROWS]]

    def _ending(self) -> str:
        return f"; the first {_SHOWN_ROWS} rows are shown" if len(self) > _SHOWN_ROWS else ""

    def __repr__(self) -> str:
        lines = ["  ".join(_cell(value) for value in row.values() if value is not None) for row in self._shown()]
        return "\n".join([*lines, self.summary() + self._ending()])

    def _repr_html_(self) -> str:
        rows = self._shown()
        lines = [_html_row("th", rows[0])] if rows else []
        lines += [_html_row("td", row.values()) for row in rows]
        return f"<p>{escape(self.summary() + self._ending())}</p><table>{''.join(lines)}</table>"


def _as_record(row: Any) -> dict[str, Any]:
    return row if isinstance(row, dict) else asdict(row)


def _cell(value: object) -> str:
    if isinstance(value, list):
        return "; ".join(map(_cell, value))
    return "" if value is None else str(value)


def _html_row(tag: str, values: Iterable[object]) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(_cell(value))}</{tag}>" for value in values) + "</tr>"


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


@dataclass(frozen=True)
class Finding:
    """One thing that is wrong with a model. `schema_fault` says why, if the schema is to blame and not the model."""

    severity: str
    rule: str
    instance: int | None
    entity: str | None
    line: int | None
    message: str
    schema_fault: str | None


class Report(_Table[Finding]):
    """The findings of `validate`. Ask `is_valid` for the verdict; as a list, it is true when it has findings."""

    def __init__(self, findings: Iterable[Finding], is_valid: bool, waived: int) -> None:
        super().__init__(findings)
        self.is_valid = is_valid
        self.waived = waived

    def summary(self) -> str:
        errors = sum(finding.severity == "error" for finding in self)
        return f"{_counted(errors, 'error')}, {_counted(len(self) - errors, 'warning')}"


@dataclass(frozen=True)
class Failure:
    """An element that does not meet a specification, or with no instance, a specification that fails as a whole."""

    specification: str
    instance: int | None
    entity: str | None
    global_id: str | None
    name: str | None
    reasons: list[str]


@dataclass(frozen=True)
class Specification:
    """The verdict on one specification of an IDS. `reason` says why it fails, where no element is to blame."""

    name: str
    passed: bool
    applicable: int
    reason: str | None
    failed: list[Failure]


class IdsReport(_Table[Failure]):
    """The failures of `ids`. Ask `passed` for the verdict, and `specifications` for that on each."""

    def __init__(self, specifications: Sequence[Specification]) -> None:
        super().__init__()
        self.specifications = list(specifications)
        self.passed = all(specification.passed for specification in specifications)
        for specification in specifications:
            self.extend(specification.failed)
            if specification.reason and not specification.failed:
                self.append(Failure(specification.name, None, None, None, None, [specification.reason]))

    def summary(self) -> str:
        met = sum(specification.passed for specification in self.specifications)
        return f"{met} of {_counted(len(self.specifications), 'specification')} met"


class Schedule(_Table[dict[str, Any]]):
    """A row for each element, by the headings of the columns."""

    def __init__(self, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        super().__init__(dict(zip(headings, row, strict=True)) for row in rows)


@dataclass(frozen=True)
class Clash:
    """A value that must be unique and that both models had. The added instance got another."""

    instance: int
    attribute: str
    old: str | None
    new: str | None


class MergeReport(_Table[Clash]):
    """What `merge` had to rename. `joined` has the ids of the spatial elements that both models had."""

    def __init__(self, clashes: Iterable[tuple[int, str, str | None, str | None]], joined: list[int]) -> None:
        super().__init__(Clash(*clash) for clash in clashes)
        self.joined = joined

    def summary(self) -> str:
        return f"{_counted(len(self), 'identifier')} replaced, {_counted(len(self.joined), 'spatial element')} joined"


@dataclass(frozen=True)
class Case:
    """An instance or a value that was dropped, faulty, unconverted, filled or converted."""

    action: str
    instance: int
    entity: str
    attribute: str | None
    old: str
    detail: str


class MigrationReport(_Table[Case]):
    """The account of `migrate`. `new_errors` are those of the result that the input did not have."""

    def __init__(self, cases: Iterable[Case], new_errors: list[Finding], counts: str) -> None:
        super().__init__(cases)
        self.new_errors = new_errors
        self.has_losses = any(case.action == "dropped" for case in self)
        self._counts = counts

    def summary(self) -> str:
        dropped = sum(case.action == "dropped" for case in self)
        return f"{dropped} dropped, {_counted(len(self.new_errors), 'new error')}"

    def __repr__(self) -> str:
        return self._counts + self.summary()
