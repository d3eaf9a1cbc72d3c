package dev.holdfast.exec.catalog;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.CompositeDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.SequenceDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.system.Oids;
import dev.holdfast.catalog.system.PgType;
import dev.holdfast.catalog.system.SystemColumns;
import dev.holdfast.catalog.text.TableText;
import dev.holdfast.core.type.SqlType;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The rows of {@code pg_attribute} and {@code pg_attrdef}. */
final class AttributeRows {
    private static final List<ColumnDef> OF_SEQUENCE =
            List.of(
                    column(0, "last_value", SqlType.BIGINT),
                    column(1, "log_cnt", SqlType.BIGINT),
                    column(2, "is_called", SqlType.BOOLEAN));

    private AttributeRows() {}

    /** The columns of anything that {@code pg_class} lists, but an index. */
    static List<ColumnDef> columnsOf(Definition relation) {
        if (relation instanceof CompositeDef type) {
            return IntStream.range(0, type.fields().size())
                    .mapToObj(
                            id ->
                                    column(
                                            id,
                                            type.fields().get(id).name(),
                                            type.fields().get(id).type()))
                    .toList();
        }
        return relation instanceof SequenceDef ? OF_SEQUENCE : SystemColumns.of(relation);
    }

    static void attributes(Rows rows) {
        for (Definition relation : RelationRows.all(rows.catalog())) {
            for (ColumnDef column : columnsOf(relation)) {
                Row row = add(rows, relation.oid(), column);
                if (relation instanceof TableDef table) {
                    row.set("attnotnull", table.notNull(column.id()) != null)
                            .set("atthasdef", column.showsDefault())
                            .set(
                                    "attidentity",
                                    switch (column.identity()) {
                                        case NONE -> "";
                                        case BY_DEFAULT -> "d";
                                        case ALWAYS -> "a";
                                    })
                            .set(
                                    "attgenerated",
                                    column.virtual() ? "v" : column.isGenerated() ? "s" : "")
                            .set("attislocal", !table.isPartition())
                            .set("attinhcount", table.isPartition() ? 1 : 0);
                } else if (relation instanceof SequenceDef) {
                    row.set("attnotnull", true);
                }
            }
            if (relation instanceof TableDef table) {
                for (IndexDef index : table.indexes()) {
                    for (ColumnDef column : columnsOf(table, index)) {
                        Row row = add(rows, index.oid(), column);
                        if (column.id() >= index.shape().terms().size()) {
                            row.set("attcollation", 0);
                        }
                    }
                }
            }
        }
    }

    static void defaults(Rows rows) {
        Oids.defaults(rows.catalog())
                .forEach(
                        (part, oid) -> {
                            TableDef table = rows.catalog().table(part.oid());
                            ColumnDef column = table.column(part.id());
                            TableText texts = TableText.exact(rows.catalog(), table);
                            rows.add()
                                    .set("oid", oid)
                                    .set("adrelid", table.oid())
                                    .set("adnum", column.id() + 1)
                                    .set(
                                            "adbin",
                                            column.generation() != null
                                                    ? texts.expressions()
                                                            .ofAssigned(column.generation())
                                                    : texts.defaultOf(column));
                        });
    }

    private static Row add(Rows rows, int relation, ColumnDef column) {
        PgType type = PgType.of(rows.catalog(), column.type());
        return rows.add()
                .set("attrelid", relation)
                .set("attname", column.name())
                .set("atttypid", type.oid())
                .set("attlen", type.length())
                .set("attnum", column.id() + 1)
                .set("atttypmod", column.type().typmod())
                .set("attndims", type.isArray() ? 1 : 0)
                .set("attbyval", type.isPassedByValue())
                .set("attalign", type.align())
                .set("attstorage", type.storage())
                .set("attislocal", true)
                .set("attcollation", type.collation());
    }

    /** An expression is named for its function, and a name that repeats gets a number. */
    private static List<ColumnDef> columnsOf(TableDef table, IndexDef index) {
        List<Expr> values =
                Stream.concat(
                                index.shape().terms().stream().map(IndexDef.Term::value),
                                index.shape().included().stream()
                                        .map(id -> table.column(id).reference()))
                        .toList();
        List<ColumnDef> columns = new ArrayList<>();
        Set<String> taken = new HashSet<>();
        for (Expr value : values) {
            Expr named = value instanceof Expr.Cast cast ? cast.operand() : value;
            String stem =
                    named instanceof Expr.Column column
                            ? table.column(column.position()).name()
                            : named instanceof Expr.Call call
                                            && Character.isLetter(call.function().name().charAt(0))
                                    ? call.function().name()
                                    : "expr";
            String name = stem;
            for (int number = 1; !taken.add(name); number++) {
                name = stem + number;
            }
            columns.add(column(columns.size(), name, value.type()));
        }
        return columns;
    }

    private static ColumnDef column(int id, String name, SqlType type) {
        return new ColumnDef(id, name, type, null, ColumnDef.Identity.NONE);
    }
}
