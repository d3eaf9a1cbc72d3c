package dev.holdfast.exec.load.reject;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.Offence;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.expr.function.Casts;
import dev.holdfast.exec.write.RowInserter;
import dev.holdfast.exec.write.WriteContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Writes a load's violations to a table, one row for each row and broken rule. */
public final class RejectTable implements LoadListener {

    private static final SqlType TEXTS = SqlType.arrayOf(SqlType.TEXT);
    public static final List<String> NAMES =
            List.of(
                    "table_name",
                    "line",
                    "constraint_name",
                    "sqlstate",
                    "column_names",
                    "column_values",
                    "message",
                    "fields");
    public static final List<SqlType> TYPES =
            List.of(
                    SqlType.TEXT,
                    SqlType.BIGINT,
                    SqlType.TEXT,
                    SqlType.TEXT,
                    TEXTS,
                    TEXTS,
                    SqlType.TEXT,
                    TEXTS);
    private static final int BATCH_ROWS = 512;

    private final RowInserter inserter;
    private final Batch batch = new Batch(NAMES.size());

    public RejectTable(TableDef table, WriteContext context) {
        List<ColumnDef> columns = NAMES.stream().map(table::column).toList();
        for (int i = 0; i < columns.size(); i++) {
            if (!Casts.allows(TYPES.get(i), columns.get(i).type(), Casts.Place.ASSIGNMENT)) {
                throw SqlState.DATATYPE_MISMATCH.error(
                        "column \""
                                + NAMES.get(i)
                                + "\" of a reject table must take type "
                                + TYPES.get(i));
            }
            batch.put(i, context.arena().vector(TYPES.get(i)).reserve(BATCH_ROWS));
        }
        this.inserter = new RowInserter(context, table, columns, TYPES);
    }

    @Override
    public boolean wantsFields() {
        return true;
    }

    @Override
    public void rejected(LoadCounts counts, RejectedRow row) {
        for (SqlException error : row.errors()) {
            Offence offence = Objects.requireNonNull(error.offence());
            @Nullable Object[] values = {
                offence.table(),
                row.line(),
                offence.constraint(),
                error.code(),
                offence.columns(),
                storable(offence.values()),
                storable(RejectedRow.message(error)),
                storable(row.fields())
            };
            for (int i = 0; i < values.length; i++) {
                batch.column(i).set(batch.size(), values[i]);
            }
            if (batch.resize(batch.size() + 1).size() == BATCH_ROWS) {
                flush();
            }
        }
    }

    /** Stores the rows that are still waiting. */
    public void flush() {
        if (batch.size() > 0) {
            inserter.insert(batch);
            batch.resize(0);
        }
    }

    private static List<@Nullable String> storable(List<@Nullable String> texts) {
        List<@Nullable String> stored = new ArrayList<>();
        texts.forEach(text -> stored.add(text == null ? null : storable(text)));
        return stored;
    }

    /** A file may hold NUL, which text cannot. */
    private static String storable(String text) {
        return text.replace('\0', '\uFFFD');
    }
}
