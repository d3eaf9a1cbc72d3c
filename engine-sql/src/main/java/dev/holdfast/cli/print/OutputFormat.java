package dev.holdfast.cli.print;

import dev.holdfast.core.type.SqlType;
import java.util.List;
import java.util.Locale;

/** The forms in which rows are printed. */
public enum OutputFormat {
    TABLE,
    CSV,
    JSON;

    /** With {@code raw}, CSV does not guard against spreadsheet formulas. */
    public RowPrinter printer(
            Console console, List<String> names, List<SqlType> types, boolean raw) {
        return switch (this) {
            case TABLE -> new TablePrinter(console, names, types);
            case CSV -> new CsvPrinter(console, names, types, raw);
            case JSON -> new JsonPrinter(console, names, types);
        };
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
