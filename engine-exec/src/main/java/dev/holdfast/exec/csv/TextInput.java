package dev.holdfast.exec.csv;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.input.InputRows;
import dev.holdfast.exec.input.RowInput;
import dev.holdfast.exec.run.Execution;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The rows of a delimited file. */
public final class TextInput implements RowInput {
    private final RowLayout layout;
    private final Execution execution;
    private final ReadAhead batches;

    /** The reader is past any header. */
    public TextInput(RecordReader reader, Dialect dialect, RowLayout layout, Execution execution) {
        List<ColumnParser> parsers =
                layout.columns().stream()
                        .map(
                                column ->
                                        new ColumnParser(
                                                column, dialect.nullText(), execution.zone()))
                        .toList();
        this.layout = layout;
        this.execution = execution;
        this.batches =
                new ReadAhead(
                        reader,
                        () -> new ParsedRows(layout, parsers, execution.arena()),
                        execution);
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
    public @Nullable InputRows next() {
        ParsedRows rows = batches.next();
        if (rows != null) {
            rows.fillDefaults(execution);
        }
        return rows;
    }

    @Override
    public void close() {
        batches.close();
    }
}
