"""The filter's SQL selects, in real databases, the rows that Ambit's own lookup finds."""

import asyncio
import os
import sqlite3
from contextlib import closing
from dataclasses import replace

import asyncpg
import psycopg
import pytest

from ambit import ArrayColumn, Columns, InvalidError, NewOwner, ObjectRef, filter_to_sql, operations
from ambit.models import Filter, Object

DATABASE = os.environ["AMBIT_TEST_DATABASE"]
NOTHING = Filter(all=False, environment_ids=[], outside_environments=False, within=[], ids=[])
ODD = 'o\'k %s ? $1 {"a",b} \\'

# Each document has its environment, and its folders from the outermost inwards.
DOCS = [
    ("loose", None, []),
    (ODD, None, []),
    ("filed", None, [ODD]),
    ("staged", "staging", []),
    ("deep", "staging", ["outer", "inner"]),
    ("live", "production", []),
]
FLAT = Columns(id="docs.id", environment="environment_id", ancestors={"folder": "COALESCE(top_folder_id, '')"})
NESTED = replace(FLAT, ancestors={"folder": ArrayColumn("folder_ids")})


@pytest.fixture(scope="module")
def people(admin):
    """Each person's filter, and the documents that a lookup finds for them."""
    acme = admin.in_tenant(admin.create_tenant(owner=NewOwner(id="ada")).id)
    changes = [operations.put_environment(id) for id in ("staging", "production")]
    for id, environment, folders in DOCS:
        parent = environment and ObjectRef("environment", environment)
        for folder in folders:
            changes.append(operations.put_resource("folder", folder, parent=parent))
            parent = ObjectRef("folder", folder)
        changes.append(operations.put_resource("doc", id, parent=parent))
    changes += [operations.put_user(id) for id in ("nothing", "mixed", "inner")]
    changes += [
        operations.put_user("scoped", role="viewer", access_scope="scoped", environment_ids=["staging"]),
        operations.put_resource_member("folder", "inner", "inner", "reader"),
        operations.put_resource_member("folder", "outer", "mixed", "reader"),
        operations.put_resource_member("folder", ODD, "mixed", "reader"),
        operations.create_grant("mixed", "doc", ODD, ["view"]),
        operations.create_grant("mixed", "doc", "live", ["view"]),
    ]
    acme.batch(changes)
    found = {
        id: (
            acme.lookup_filter("doc.view", "doc", user_id=id),
            {doc.id for doc in acme.lookup_resources("doc.view", "doc", user_id=id)},
        )
        for id in ("ada", "nothing", "scoped", "mixed", "inner")
    }
    assert found["mixed"][1] == {"deep", "filed", ODD, "live"}
    outside = replace(NOTHING, outside_environments=True, environment_ids=["production"], ids=["deep"])
    return found | {"outside": (outside, {"loose", ODD, "filed", "live", "deep"})}


def rows():
    for tenant in ("acme", "other"):
        for id, environment, folders in DOCS:
            yield tenant, id, environment, folders[0] if folders else None, folders


@pytest.fixture(scope="module")
def postgres():
    with psycopg.connect(DATABASE, autocommit=True) as db:
        db.execute("DROP TABLE IF EXISTS docs")
        db.execute(
            "CREATE TABLE docs (tenant text, id text, environment_id varchar, top_folder_id text, folder_ids text[])"
        )
        db.cursor().executemany("INSERT INTO docs VALUES (%s, %s, %s, %s, %s)", rows())
        yield db


def assert_selects(people, columns, placeholders, select, **options):
    for person, (filter, expected) in people.items():
        # One column cannot hold two folders.
        if person != "inner" or columns is NESTED:
            where = filter_to_sql(filter, columns, placeholders, **options)
            assert sorted(row[0] for row in select(where)) == sorted(expected), person
            assert ODD not in where.sql


@pytest.mark.parametrize(("columns", "placeholders"), [(FLAT, "ANY(%s)"), (NESTED, "ANY(%s)"), (FLAT, "IN (%s)")])
def test_psycopg(people, postgres, columns, placeholders):
    def select(where):
        return postgres.execute(f"SELECT id FROM docs WHERE tenant = %s AND {where.sql}", ["acme", *where.parameters])

    assert_selects(people, columns, placeholders, select)


@pytest.mark.parametrize("columns", [FLAT, NESTED])
def test_asyncpg(people, postgres, columns):
    async def select(where):
        db = await asyncpg.connect(DATABASE)
        try:
            return await db.fetch(f"SELECT id FROM docs WHERE tenant = $1 AND {where.sql}", "acme", *where.parameters)
        finally:
            await db.close()

    assert_selects(people, columns, "ANY($1)", lambda where: asyncio.run(select(where)), first_parameter=2)


def test_sqlite(people):
    with closing(sqlite3.connect(":memory:")) as db:
        db.execute("CREATE TABLE docs (tenant, id, environment_id, top_folder_id)")
        db.executemany("INSERT INTO docs VALUES (?, ?, ?, ?)", [row[:4] for row in rows()])

        def select(where):
            return db.execute(f"SELECT id FROM docs WHERE tenant = ? AND {where.sql}", ["acme", *where.parameters])

        assert_selects(people, FLAT, "IN (?)", select)


def test_all_and_nothing_need_no_columns():
    assert filter_to_sql(NOTHING, Columns(id="id"), "ANY($1)") == ("(FALSE)", [])
    assert filter_to_sql(replace(NOTHING, all=True), Columns(id="id"), "ANY($1)") == ("(TRUE)", [])


@pytest.mark.parametrize(
    ("fields", "columns", "placeholders", "message"),
    [
        ({"environment_ids": ["staging"]}, Columns(id="id"), "ANY($1)", "columns.environment"),
        ({"outside_environments": True}, Columns(id="id"), "IN (?)", "columns.environment"),
        ({"within": [Object(type="project", id="p")]}, NESTED, "ANY($1)", "project"),
        ({"within": [Object(type="folder", id="f")]}, NESTED, "IN (?)", "needs PostgreSQL"),
        ({"ids": ["plan"]}, Columns(id=""), "IN (?)", "columns.id"),
        ({}, FLAT, "?", "placeholders"),
    ],
)
def test_a_filter_that_cannot_be_written_exactly_is_an_error(fields, columns, placeholders, message):
    with pytest.raises(InvalidError, match=message):
        filter_to_sql(replace(NOTHING, **fields), columns, placeholders)
