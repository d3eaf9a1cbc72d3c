package dev.holdfast.exec.io.csv;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.io.InputBatch;
import dev.holdfast.exec.io.ReadContext;
import dev.holdfast.exec.io.RowReader;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The rows of a delimited file. */
public final class CsvRowReader implements RowReader {
    private final RowLayout layout;
    private final ReadContext context;
    private final ReadAhead batches;

    /** The reader is past any header. */
    public CsvRowReader(
            RecordReader reader, Dialect dialect, RowLayout layout, ReadContext context) {
        List<ColumnParser> parsers =
                layout.columns().stream()
                        .map(column -> new ColumnParser(column, dialect.nullText(), context.zone()))
                        .toList();
        this.layout = layout;
        this.context = context;
        this.batches =
                new ReadAhead(
                        reader, () -> new ParsedRows(layout, parsers, context.arena()), context);
    }

    @Override
    public List<ColumnDef> columns() {
        return layout.columns().stream().map(FileColumn::column).toList();
    }

    @Override
    public List<SqlType> types() {
        return layout.columns().stream().map(FileColumn::parsedType).toList();
    }

    @Override
    public List<String> fieldNames() {
        return layout.withoutHidden(new ArrayList<>(layout.names()));
    }

    @Override
    public @Nullable InputBatch next() {
        ParsedRows rows = batches.next();
        if (rows != null) {
            rows.fillDefaults(context);
        }
        return rows;
    }

    @Override
    public void close() {
        batches.close();
    }
}
