"""Turns a filter into a condition for a product's own SQL, in which every ID is a bound parameter."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias, get_args

from ambit.errors import InvalidError
from ambit.models import Filter

Placeholders: TypeAlias = Literal["ANY($1)", "ANY(%s)", "IN (?)", "IN (%s)"]
"""How a driver takes parameters. The `ANY` forms are PostgreSQL's, and bind each list of IDs as one array."""


@dataclass(frozen=True)
class ArrayColumn:
    """A PostgreSQL array, as a column or an expression, that has the IDs of all of a row's ancestors of one type."""

    sql: str


@dataclass(frozen=True, kw_only=True)
class Columns:
    """Where a table keeps what a filter asks about. Each is SQL that you write, so it must never come from a user."""

    id: str
    """The row's ID in Ambit."""
    environment: str | None = None
    """The ID of the environment in which the row lies at any depth, which is NULL if it lies in none."""
    ancestors: Mapping[str, str | ArrayColumn] = field(default_factory=dict)
    """For each resource type that can hold the row, the ID of its ancestor of that type, or the IDs of all such."""


class Where(NamedTuple):
    """A parenthesised condition, and the values of its placeholders in order."""

    sql: str
    parameters: list[str | list[str]]


def filter_to_sql(filter: Filter, columns: Columns, placeholders: Placeholders, *, first_parameter: int = 1) -> Where:
    """Return the condition that holds for exactly the rows that a filter allows.

    IDs are unique only within a tenant, so the query must also have your own condition on the tenant.
    `first_parameter` is the number of the first placeholder in the form `ANY($1)`. If the filter needs a column that
    `columns` lacks, this raises InvalidError, because leaving it out would change which rows are allowed.
    """
    if placeholders not in get_args(Placeholders):
        raise InvalidError(f"placeholders must be one of {get_args(Placeholders)}.")
    if first_parameter < 1:
        raise InvalidError("first_parameter must be at least 1.")
    if filter.all:
        return Where("(TRUE)", [])

    lists: list[tuple[str | ArrayColumn | None, str, list[str]]] = [
        (columns.environment, "environment", filter.environment_ids)
    ]
    within: dict[str, list[str]] = {}
    for ancestor in filter.within:
        within.setdefault(ancestor.type, []).append(ancestor.id)
    lists += [(columns.ancestors.get(type), f"ancestors[{type!r}]", ids) for type, ids in within.items()]
    lists.append((columns.id, "id", filter.ids))

    terms: list[str] = []
    parameters: list[str | list[str]] = []
    if filter.outside_environments:
        terms.append(f"{_operand(columns.environment, 'environment')} IS NULL")
    for column, name, ids in lists:
        if not ids:
            continue
        operand = _operand(column, name)
        if placeholders.startswith("ANY"):
            mark = f"${first_parameter + len(parameters)}" if placeholders == "ANY($1)" else "%s"
            terms.append(f"{operand} && {mark}" if isinstance(column, ArrayColumn) else f"{operand} = ANY({mark})")
            parameters.append(list(ids))
        elif isinstance(column, ArrayColumn):
            raise InvalidError(f"columns.{name} is an array, which needs PostgreSQL and one of the ANY forms.")
        else:
            mark = "?" if placeholders == "IN (?)" else "%s"
            terms.append(f"{operand} IN ({', '.join([mark] * len(ids))})")
            parameters += ids
    return Where(f"({' OR '.join(terms) or 'FALSE'})", parameters)


def _operand(column: str | ArrayColumn | None, name: str) -> str:
    sql = column.sql if isinstance(column, ArrayColumn) else column
    if not sql:
        raise InvalidError(f"This filter needs columns.{name}, which was not given.")
    return sql if re.fullmatch(r"[\w.]+", sql) else f"({sql})"
