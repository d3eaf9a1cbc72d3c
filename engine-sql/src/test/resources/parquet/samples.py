"""Makes Parquet samples with pyarrow and DuckDB, and records what DuckDB reads in them.

    samples.py make FOLDER ROWS     writes the samples, and records each
    samples.py record FILE..        writes FILE.columns, with our types, and FILE.csv, with DuckDB's values
    samples.py rewrite FILE COPY    has pyarrow read a file and write what it read

The files beside this script are from `make . 40`. DuckDB's command line must be beside Python, or on the path.
"""
import datetime, decimal, json, os, random, re, shutil, subprocess, sys

import pyarrow as pa
import pyarrow.parquet as pq

DUCKDB = shutil.which("duckdb", path=os.path.dirname(sys.executable) + os.pathsep + os.environ["PATH"])
TYPES = {
    "BOOLEAN": "boolean", "TINYINT": "smallint", "SMALLINT": "smallint", "INTEGER": "integer", "BIGINT": "bigint",
    "UTINYINT": "smallint", "USMALLINT": "integer", "UINTEGER": "bigint", "UBIGINT": "numeric(20)", "FLOAT": "real",
    "DOUBLE": "float8", "VARCHAR": "text", "BLOB": "bytea", "DATE": "date", "TIME": "time", "TIME_NS": "time",
    "TIMESTAMP": "timestamp", "TIMESTAMP_NS": "timestamp", "TIMESTAMP WITH TIME ZONE": "timestamptz",
    "INTERVAL": "interval", "UUID": "uuid", "JSON": "jsonb", '"NULL"': "integer",
}


def duckdb(sql):
    out = subprocess.run([DUCKDB, "-json", "-bail"], input=sql, stdout=subprocess.PIPE, text=True, check=True).stdout
    return json.loads(out) if out.strip() else None


def scalar(kind):
    return kind.replace("DECIMAL", "numeric") if re.fullmatch(r"DECIMAL\(\d+,\d+\)", kind) else TYPES.get(kind)


def reading(kind, value):
    """Our type for one of DuckDB's, and an expression for a value as PostgreSQL's text."""
    if kind == "BLOB":
        return "bytea", f"'\\x' || hex({value})"
    if scalar(kind):
        return scalar(kind), f"{value}::VARCHAR"
    if kind.endswith("[]") and scalar(kind[:-2]):
        element, text = reading(kind[:-2], "e")
        quoted = f"""coalesce('"' || replace(replace({text}, '\\', '\\\\'), '"', '\\"') || '"', 'NULL')"""
        return element + "[]", f"'{{' || array_to_string(list_transform({value}, lambda e: {quoted}), ',') || '}}'"
    return "jsonb", f"to_json({value})::VARCHAR"


def record(file):
    source = f"read_parquet('{file}')"
    names = [('"' + c["column_name"].replace('"', '""') + '"', c["column_type"]) for c in duckdb(f"SELECT * FROM (DESCRIBE FROM {source})")]
    with open(file + ".columns", "w") as out:
        out.write(",\n".join(f"{name} {reading(kind, name)[0]}" for name, kind in names) + "\n")
    values = ", ".join(reading(kind, name)[1] for name, kind in names)
    duckdb(f"COPY (SELECT {values} FROM {source}) TO '{file}.csv' (HEADER false)")


def tables(rows):
    draw = random.Random(1)

    def column(kind, value):
        # The last part has a long run of NULLs, and then one without any.
        nulls = lambda i: draw.random() < 0.2 if i < rows * 0.6 else i < rows * 0.75
        return pa.array([None if nulls(i) else value() for i in range(rows)], kind)

    def between(low, high):
        return lambda: draw.choice([low, high, 0, draw.randint(low, high), draw.randint(low, high)])

    def signed(bits):
        return between(-(2 ** (bits - 1)), 2 ** (bits - 1) - 1)

    def decimals(digits, scale):
        units = between(1 - 10**digits, 10**digits - 1)
        return column(pa.decimal128(digits, scale), lambda: decimal.Decimal(f"{units()}e-{scale}"))

    def maybe(value):
        return lambda: None if draw.random() < 0.2 else value()

    def some(value):
        return lambda: [value() for _ in range(draw.choice([0, 1, 2, 3]))]

    text = lambda: draw.choice(["", "pre", "prefix ", 'é"\\,\n😀']) + "x" * draw.choice([0, 0, 1, 9, 17, 70]) + draw.choice("abc ")
    small = maybe(lambda: draw.randint(-9, 9))
    numbers = {f"int{bits}": column(getattr(pa, f"int{bits}")(), signed(bits)) for bits in (8, 16, 32, 64)}
    numbers |= {f"uint{bits}": column(getattr(pa, f"uint{bits}")(), between(0, 2**bits - 1)) for bits in (8, 16, 32, 64)}
    numbers |= {"day": column(pa.date32(), between(-700_000, 2_900_000))}
    numbers |= {"time_ms": column(pa.time32("ms"), between(0, 86_399_999)), "time_us": column(pa.time64("us"), between(0, 86_399_999_999))}
    numbers |= {"time_ns": column(pa.time64("ns"), lambda: draw.randrange(86_400_000_000) * 1000)}
    moments = {"at_ms": column(pa.timestamp("ms"), signed(44)), "at_us": column(pa.timestamp("us"), signed(54))}
    moments |= {"at_ns": column(pa.timestamp("ns"), lambda: signed(52)() * 1000 + 123)}
    numbers |= moments | {"instant": column(pa.timestamp("us", "UTC"), signed(54))}
    floats = {f"float{bits}": column(getattr(pa, f"float{bits}")(), lambda: draw.choice([0.1, -1.5, draw.random() * 999, float("inf"), float("nan")])) for bits in (32, 64)}
    floats |= {"half": column(pa.float32(), lambda: draw.randint(-99, 99) / 4).cast(pa.float16())}
    strings = {"text": column(pa.string(), text), "bytes": column(pa.binary(), lambda: draw.randbytes(draw.randrange(5)))}
    fixed = {"fixed": column(pa.binary(3), lambda: draw.randbytes(3)), "id": column(pa.binary(16), lambda: draw.randbytes(16)).cast(pa.uuid())}
    exact = {f"decimal{digits}": decimals(digits, scale) for digits, scale in ((4, 4), (9, 2), (12, 2), (18, 0), (19, 3), (38, 10))}
    rest = {"truth": column(pa.bool_(), lambda: draw.random() < 0.5), "nothing": pa.nulls(rows)}
    point = pa.struct([("x", pa.int32()), ("tags", pa.list_(pa.string())), ("day", pa.date32())])
    a_point = lambda: {"x": small(), "tags": maybe(some(maybe(text)))(), "day": datetime.date(2024, 1, draw.randint(1, 31))}
    nested = {
        "numbers": column(pa.list_(pa.int64()), some(small)),
        "texts": column(pa.list_(pa.string()), some(maybe(text))),
        "truths": column(pa.list_(pa.bool_()), some(maybe(lambda: draw.random() < 0.5))),
        "prices": column(pa.list_(pa.decimal128(20, 2)), some(maybe(lambda: decimal.Decimal(draw.randint(-999, 999)) / 100))),
        "matrix": column(pa.list_(pa.list_(pa.int32())), some(maybe(some(small)))),
        "point": column(point, a_point),
        "points": column(pa.list_(point), some(maybe(a_point))),
        "by_number": column(pa.map_(pa.int32(), point), lambda: [(key, maybe(a_point)()) for key in range(draw.randrange(3))]),
        "by_name": column(pa.map_(pa.string(), pa.list_(pa.int32())), lambda: [(key, maybe(some(small))()) for key in 'a"c'[: draw.randrange(4)]]),
    }
    flat = pa.table(numbers | floats | strings | fixed | exact | rest)
    required = flat.select(["int64", "text", "truth", "decimal12"]).drop_null()
    required = required.cast(pa.schema([field.with_nullable(False) for field in required.schema]))

    def encoded(encoding, columns, **options):
        return pa.table(columns), dict(use_dictionary=False, column_encoding=encoding, **options)

    return {
        "plain": (flat, dict(use_dictionary=False, compression="none", write_page_checksum=True, row_group_size=rows)),
        "dictionary": (flat, dict(compression="snappy", data_page_version="2.0", dictionary_pagesize_limit=rows * 2, store_decimal_as_integer=True, row_group_size=rows)),
        "required": (required, dict(compression="gzip", version="1.0")),
        "delta": encoded("DELTA_BINARY_PACKED", {name: numbers[name] for name in ("int32", "int64", "uint32", "day")}, compression="zstd"),
        "delta-length": encoded("DELTA_LENGTH_BYTE_ARRAY", strings, compression="lz4", data_page_version="2.0"),
        "delta-bytes": encoded("DELTA_BYTE_ARRAY", strings | {"fixed": fixed["fixed"]}, compression="none"),
        "split": encoded("BYTE_STREAM_SPLIT", floats | {"int32": numbers["int32"], "int64": numbers["int64"], "fixed": fixed["fixed"]}, compression="none"),
        "booleans": encoded("RLE", {"truth": rest["truth"]}, compression="gzip", data_page_version="2.0"),
        "int96": (pa.table(moments), dict(use_deprecated_int96_timestamps=True)),
        "nested": (pa.table(nested), dict(compression="none", row_group_size=rows)),
        "nested-v2": (pa.table(nested), dict(compression="zstd", data_page_version="2.0", use_dictionary=False, use_compliant_nested_type=False, row_group_size=rows)),
        "empty": (required.slice(0, 0), {}),
    }


def make(folder, rows):
    for name, (table, options) in tables(rows).items():
        file = f"{folder}/{name}.parquet"
        small_pages = dict(row_group_size=rows * 5 // 8, write_batch_size=rows // 4 + 3, data_page_size=rows, write_statistics=False, store_schema=False)
        # DuckDB reads split streams of floats only, so it is given those values in the usual encoding.
        pq.write_table(table, file, **(small_pages | ({} if name == "split" else options)))
        record(file)
        pq.write_table(table, file, **(small_pages | options))
    query = f"""
        SELECT i, (i % 3)::TINYINT AS few, nullif(i % 7, 0) * 1.5::DOUBLE AS ratio, 'ref-' || hash(i) AS ref, md5(i::VARCHAR)::UUID AS id,
          (i - 9)::DECIMAL(9,2) AS narrow, (i * -1234567)::DECIMAL(30,5) AS wide, ['low', 'high'][1 + i % 2]::ENUM('low', 'high') AS level,
          to_months(i::INT % 30) + to_days(i::INT % 40) + to_milliseconds(i * 1001 % 99999999) AS span, json_object('n', i) AS document,
          [DATE 'infinity', DATE '-infinity', DATE '2024-02-29', NULL][1 + i % 4] AS day,
          [TIMESTAMP 'infinity', TIMESTAMP '-infinity', TIMESTAMP '1969-12-31 23:59:59.999999'][1 + i % 3] AS moment,
          range(i % 4) AS list, {{'id': md5(i::VARCHAR)::UUID, 'inner': MAP {{'k': [i, NULL]}}}} AS record
        FROM range({rows}) t(i)"""
    for version, codec in (("v1", "snappy"), ("v2", "lz4_raw")):
        file = f"{folder}/duckdb-{version}.parquet"
        duckdb(f"COPY ({query}) TO '{file}' (PARQUET_VERSION {version}, COMPRESSION {codec}, ROW_GROUP_SIZE 8192)")
        record(file)


if sys.argv[1] == "make":
    make(sys.argv[2], int(sys.argv[3]))
elif sys.argv[1] == "rewrite":
    pq.write_table(pq.read_table(sys.argv[2], page_checksum_verification=True), sys.argv[3], store_schema=False)
else:
    for file in sys.argv[2:]:
        record(file)
