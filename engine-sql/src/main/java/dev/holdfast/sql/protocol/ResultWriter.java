package dev.holdfast.sql.protocol;

import dev.holdfast.catalog.system.PgType;
import dev.holdfast.catalog.system.StandInTypes;
import dev.holdfast.core.type.Layout;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.type.ValueText;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.io.binary.BinaryOutput;
import dev.holdfast.exec.io.binary.BinaryValueWriter;
import dev.holdfast.exec.query.ColumnOrigin;
import dev.holdfast.sql.protocol.message.MessageWriter;
import dev.holdfast.sql.session.ResultColumns;
import java.time.ZoneId;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Writes the messages that describe and carry a result. */
record ResultWriter(MessageWriter out) {

    private static final int NAME_BYTES = 64;
    private static final Set<String> COUNTED =
            Set.of("SELECT", "UPDATE", "DELETE", "MERGE", "COPY", "FETCH", "MOVE");

    /** RowDescription, or NoData if there are no columns to describe. */
    void describe(@Nullable ResultColumns columns, Formats formats) {
        if (columns == null) {
            out.empty('n');
            return;
        }
        BinaryOutput fields = out.begin('T').int16(columns.names().size());
        for (int i = 0; i < columns.names().size(); i++) {
            ColumnOrigin origin = columns.origins().origin(i);
            // A client knows a domain's values by their base type.
            SqlType type = columns.types().get(i).withDomain(null);
            PgType declared = declared(origin);
            fields.terminatedText(columns.names().get(i))
                    .int32(origin == null ? 0 : origin.table().oid())
                    .int16(origin == null ? 0 : origin.column().id() + 1)
                    .int32(
                            declared != null
                                    ? declared.oid()
                                    : type.kind() == TypeKind.UNKNOWN
                                            ? SqlType.TEXT.oid()
                                            : type.oid())
                    .int16(declared != null ? declared.length() : length(type))
                    .int32(type.typmod())
                    .int16(formats.isBinary(i) ? 1 : 0);
        }
        out.end();
    }

    void row(Batch batch, int row, List<SqlType> types, Formats formats, ZoneId zone) {

        BinaryOutput values = out.begin('D').int16(types.size());
        for (int i = 0; i < types.size(); i++) {
            Vector column = batch.column(i);
            if (formats.isBinary(i) || column.isNull(row) || column.type().kind().isText()) {
                BinaryValueWriter.write(types.get(i), column, row, values);
            } else {
                int start = values.openValue();
                values.text(text(column, row, types.get(i), zone)).closeValue(start);
            }
        }
        out.end();
    }

    void complete(String tag, long count) {
        out.begin('C')
                .terminatedText(
                        tag.equals("INSERT")
                                ? "INSERT 0 " + count
                                : COUNTED.contains(tag) ? tag + " " + count : tag);
        out.end();
    }

    /**
     * The type that PostgreSQL gives a column of the catalog, such as {@code name} where the engine
     * has text, whose values have the same forms. Null for any other column.
     */
    private static @Nullable PgType declared(@Nullable ColumnOrigin origin) {
        return origin != null && origin.table().qualifiedName().isSystem()
                ? StandInTypes.declaredFor(origin.table().oid(), origin.column())
                : null;
    }

    private static String text(Vector column, int row, SqlType type, ZoneId zone) {
        return switch (type.kind()) {
            case BOOLEAN -> column.getBoolean(row) ? "t" : "f";
            case SMALLINT, INTEGER, BIGINT -> Long.toString(column.getLong(row));
            default -> ValueText.format(type, Objects.requireNonNull(column.get(row)), zone);
        };
    }

    /** As {@code pg_type.typlen} has it. */
    private static int length(SqlType type) {
        return switch (type.kind()) {
            case BOOLEAN, CODE -> 1;
            case NUMERIC -> -1;
            case NAME -> NAME_BYTES;
            case TID -> Integer.BYTES + Short.BYTES;
            case ENUM, REGCLASS, REGCONFIG, REGTYPE, REGPROC, REGPROCEDURE, REGNAMESPACE, REGROLE ->
                    Integer.BYTES;
            default -> type.layout() == Layout.VARIABLE ? -1 : type.layout().width();
        };
    }
}
