"""Prints what psycopg and SQLAlchemy make of schema.sql. The connection comes from libpq's variables."""

import datetime
import decimal
import re
import uuid
import warnings

import psycopg
import sqlalchemy as sa
from psycopg.types import TypeInfo
from psycopg.types.composite import CompositeInfo, register_composite
from psycopg.types.enum import EnumInfo
from psycopg.types.json import Jsonb
from psycopg.types.range import Range, RangeInfo
from sqlalchemy import orm
from sqlalchemy.schema import CreateIndex, CreateTable


def show(label, value):
    print(label, re.sub(r" at 0x[0-9a-f]+", "", repr(value)))


def use_psycopg():
    with psycopg.connect() as connection:
        values = [1, 2**40, 1.5, decimal.Decimal("1.10"), "é", b"\x00", True, None, [1, None], uuid.UUID(int=7),
                  datetime.date(2024, 2, 29), datetime.timedelta(days=1, seconds=2), Jsonb({"a": [1]}),
                  datetime.datetime(2024, 1, 1, 12, 30), Range(datetime.date(2024, 1, 1), None)]
        for binary in (False, True):
            for value in values:
                show("value", connection.execute("SELECT %s", [value], binary=binary).fetchone())
            show("catalog", connection.execute(
                "SELECT attname, attidentity, atttypid, proargmodes, proallargtypes FROM pg_attribute, pg_proc"
                " WHERE attrelid = %s::regclass AND attnum = 2 AND proname = 'halves'", ["customer"], binary=binary).fetchall())

        show("type", TypeInfo.fetch(connection, "character varying").array_oid)
        show("no type", TypeInfo.fetch(connection, "nothing"))
        show("enum", EnumInfo.fetch(connection, "archive.reason").labels)
        show("range", RangeInfo.fetch(connection, "tsrange").subtype_oid)
        address = CompositeInfo.fetch(connection, "address")
        register_composite(address, connection)
        show("composite", connection.execute("SELECT ROW('High', 1, 'x')::address").fetchone())

        with connection.cursor() as cursor:
            with cursor.copy("COPY customer (email, age) FROM STDIN") as copy:
                copy.write_row(("ann@example.org", 30))
            cursor.executemany("INSERT INTO customer (email) VALUES (%s)", [("b",), ("c",)])
            show("rows", cursor.execute("SELECT id, email, feeling FROM customer ORDER BY id").fetchall())
        try:
            with connection.transaction():
                connection.execute("INSERT INTO customer (email, age) VALUES (%s, %s)", ["d", 3])
        except psycopg.errors.CheckViolation as error:
            show("refused", (error.diag.table_name, error.diag.constraint_name))
        connection.rollback()


def reflect(engine):
    inspector = sa.inspect(engine)
    show("schemas", inspector.get_schema_names())
    show("enums", inspector.get_enums("*"))
    show("domains", [domain for domain in inspector.get_domains("*") if domain["schema"] != "information_schema"])
    for schema in (None, "archive"):
        for listing in ("table_names", "view_names", "materialized_view_names", "sequence_names"):
            show(listing, sorted(getattr(inspector, "get_" + listing)(schema)))
        for part in ("columns", "pk_constraint", "foreign_keys", "indexes", "unique_constraints",
                     "check_constraints", "table_comment", "table_options"):
            found = getattr(inspector, "get_multi_" + part)(schema, kind=sa.engine.ObjectKind.ANY)
            for table in sorted(found):
                show(f"{part} {table}", found[table])
    show("view", inspector.get_view_definition("adult"))
    show("has", (inspector.has_table("Order"), inspector.has_table("order"), inspector.has_sequence("ticket"),
                 inspector.has_index("item", "item_note"), inspector.has_schema("archive"), inspector.has_type("mood")))

    metadata = sa.MetaData()
    metadata.reflect(engine, only=["item", "booking"])
    for table in metadata.sorted_tables:
        if table.name != "customer":  # SQLAlchemy has no type for its composite column.
            print(CreateTable(table).compile(engine))
        for index in sorted(table.indexes, key=lambda each: each.name):
            print(CreateIndex(index).compile(engine))


def use_the_orm(engine):
    class Base(orm.DeclarativeBase):
        pass

    class Pet(Base):
        __tablename__ = "pet"
        id = sa.Column(sa.Integer, primary_key=True)
        name = sa.Column(sa.String(20), unique=True, comment="What it hears")
        kind = sa.Column(sa.Enum("cat", "dog", name="pet_kind"))

    Base.metadata.create_all(engine)
    Base.metadata.create_all(engine)
    with orm.Session(engine) as session:
        session.add_all([Pet(name="Tom", kind="cat"), Pet(name="Rex", kind="dog")])
        session.commit()
        show("pets", [(pet.id, pet.name) for pet in session.scalars(sa.select(Pet).where(Pet.kind == "dog"))])
    Base.metadata.drop_all(engine)


warnings.simplefilter("ignore")
use_psycopg()
sqlalchemy_engine = sa.create_engine("postgresql+psycopg://")
reflect(sqlalchemy_engine)
use_the_orm(sqlalchemy_engine)
print("done")
