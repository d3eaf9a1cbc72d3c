"""Writes the files beside it. Needs pyarrow, polars, openpyxl, xlsxwriter, and zstd and bzip2 on the PATH."""
import datetime as dt
import subprocess
from decimal import Decimal

import openpyxl
import polars
import pyarrow as pa
import pyarrow.feather
import xlsxwriter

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

HEADER = ["ID", "Name", "Price", "Day", "Seen", "Starts", "Takes", "OK"]
for epoch in 1900, 1904:
    with xlsxwriter.Workbook(f"{epoch}.xlsx", {"date_1904": epoch == 1904}) as book:
        book.add_worksheet("Notes").write("A1", "no table")
        sheet = book.add_worksheet("T")
        style = lambda code: book.add_format({"num_format": code})
        sheet.merge_range("B1:E1", "Prices in March")
        sheet.write_row("B3", HEADER)
        sheet.write_row("B4", [1, "Zoë\r_x0041_", 0.1 + 0.2])
        sheet.write_datetime("E4", dt.date(2024, 3, 15), style(14))
        sheet.write_datetime("F4", dt.datetime(1999, 12, 31, 23, 59, 59, 500000), style("[$-409]d mmm yyyy h:mm AM/PM"))
        sheet.write_number("G4", 0.4375, style("hh:mm"))
        sheet.write_number("H4", 1.5, style("[h]:mm"))
        sheet.write_boolean("I4", True)
        sheet.write_formula("B6", "=B4+1", None, 2)
        sheet.write_rich_string("C6", "a ", book.add_format({"bold": True}), "bold")
        sheet.write_number("D6", 1e-5, style('0.00 "days"'))
        sheet.write_string("E6", " 2024-03-16 ")
        sheet.write_number("B7", 3)
        sheet.write_number("C7", 501, style("00000"))

book = openpyxl.Workbook()
for row in [["id", "name", "day"], [1, "#N/A"], [2, "=A1"], [3, "c", 45366], [4, "d", "03/04/2024"], [dt.date(2024, 1, 2)], [6, "f"]]:
    book.active.append(row)
book.create_sheet("Empty")
book.save("faults.xlsx")
