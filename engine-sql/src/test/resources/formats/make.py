"""Writes the files beside it. Needs pyarrow, polars, openpyxl, xlsxwriter, and zstd and bzip2 on the PATH."""
import datetime as dt
import subprocess
from decimal import Decimal

import polars
import pyarrow as pa
import pyarrow.feather

LONG = "longer than twelve bytes"


def write(name, table, new=pa.ipc.new_file, **options):
    with new(name, table.schema, options=pa.ipc.IpcWriteOptions(**options)) as writer:
        writer.write_table(table, max_chunksize=2)


plain = pa.table({"id": pa.array([1, 2, 3], pa.int32()), "name": ["Zoë", None, LONG]})
write("plain.arrows", plain, pa.ipc.new_stream)
write("plain.arrow", plain)
write("legacy.arrow", plain, use_legacy_format=True)
write("zstd.arrows", plain, pa.ipc.new_stream, compression="zstd")
pyarrow.feather.write_feather(plain, "lz4.feather")
frame = polars.from_arrow(plain)
frame.write_ipc("polars.arrow")
frame.with_columns(polars.col("name").cast(polars.Categorical)).write_ipc("polars-categories.arrow", compression="zstd")

# One buffer of several LZ4 blocks, which refer to one another.
pyarrow.feather.write_feather(pa.table({"id": [1], "name": ["0123456789" * 30000]}), "linked.feather")

with pa.ipc.new_stream("deltas.arrows", pa.schema({"id": pa.int32(), "name": pa.dictionary(pa.int8(), pa.string())}),
                       options=pa.ipc.IpcWriteOptions(emit_dictionary_deltas=True)) as writer:
    for row, index, entries in [(1, 0, ["Zoë"]), (2, None, ["Zoë", "x"]), (3, 2, ["Zoë", "x", LONG])]:
        names = pa.DictionaryArray.from_arrays(pa.array([index], pa.int8()), entries)
        writer.write_batch(pa.record_batch({"id": pa.array([row], pa.int32()), "name": names}))

amounts = [Decimal("-1.25"), None, Decimal("9999999.99")]
lists = [[1, None], None, [3, 4]]
write("types.arrow", pa.table({
    "id": [1, 2, 3],
    "d32": pa.array(amounts, pa.decimal32(9, 2)),
    "d64": pa.array(amounts, pa.decimal64(18, 2)),
    "fixed": pa.array(lists, pa.list_(pa.int32(), 2)),
    "viewed": pa.array(lists, pa.list_view(pa.int32())),
    "wide": pa.array(lists, pa.large_list_view(pa.int32())),
    "words": pa.array([[LONG], [], None], pa.large_list(pa.string_view())),
    "record": [{"a": 1.5, "b": ['"'], "c": dt.date(2024, 3, 15)}, None, {"a": float("nan"), "b": None, "c": None}],
    "lookup": pa.array([[(1, True)], [], None], pa.map_(pa.int32(), pa.bool_())),
    "nothing": pa.nulls(3),
}))

rows = "id,name\n1,Zoë\n".encode(), f"2,\n3,{LONG}\n".encode()
for name, command in [("zst", ["zstd", "--long=27"]), ("bz2", ["bzip2"])]:
    for part, text in enumerate(rows):
        with open(f"part{part}.{name}", "wb") as out:
            out.write(subprocess.run(command, input=text, capture_output=True, check=True).stdout)
