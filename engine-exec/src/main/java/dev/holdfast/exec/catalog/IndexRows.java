package dev.holdfast.exec.catalog;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.system.Oids;
import dev.holdfast.catalog.system.PgType;
import dev.holdfast.catalog.system.SystemColumns;
import dev.holdfast.catalog.text.TableText;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The rows of {@code pg_index}, and of the other relations about indexes. They show each index as
 * it was declared.
 */
final class IndexRows {
    static final String TABLE_METHOD = "heap";

    /**
     * The operator class that a term names, or else the one that PostgreSQL would take for its
     * type.
     */
    record OperatorClass(String method, String name, int type, boolean isDefault) {
        static OperatorClass of(String method, IndexDef.Term term) {
            SqlType type = term.value().type().base();
            TypeKind kind = type.kind() == TypeKind.VARCHAR ? TypeKind.TEXT : type.kind();
            String usual =
                    (type.isArray()
                                    ? "array"
                                    : kind == TypeKind.ENUM
                                            ? "enum"
                                            : kind.isRange() ? "range" : kind.shortName())
                            + "_ops";
            String first = term.options().split("[ (]", -1)[0];
            String name =
                    first.matches("|ASC|DESC|NULLS|COLLATE")
                            ? usual
                            : first.substring(first.indexOf('.') + 1);
            return new OperatorClass(method, name, kind.oid(), name.equals(usual));
        }

        int oid() {
            return Oids.named(method + " " + name);
        }
    }

    private IndexRows() {}

    static int method(String name) {
        return Oids.ACCESS_METHODS.getOrDefault(name, 0);
    }

    /** The {@code attnum} of a column, and 0 for an expression. */
    static int number(Expr term) {
        return term instanceof Expr.Column column ? column.position() + 1 : 0;
    }

    /** The terms that are no columns, as SQL text. Null if there are none. */
    static @Nullable String expressions(Catalog catalog, TableDef table, List<Expr> terms) {
        List<String> texts =
                terms.stream()
                        .filter(term -> number(term) == 0)
                        .map(TableText.exact(catalog, table).expressions()::of)
                        .toList();
        return texts.isEmpty() ? null : String.join(", ", texts);
    }

    static void indexes(Rows rows) {
        Catalog catalog = rows.catalog();
        for (TableDef table : catalog.declaredTables()) {
            for (IndexDef index : table.indexes()) {
                IndexDef.Shape shape = index.shape();
                ConstraintDef key = table.constraintOf(index);
                List<Expr> terms = shape.terms().stream().map(IndexDef.Term::value).toList();
                List<Integer> numbers =
                        Stream.concat(
                                        terms.stream().map(IndexRows::number),
                                        SystemColumns.numbers(shape.included()).stream())
                                .toList();
                rows.add()
                        .set("indexrelid", index.oid())
                        .set("indrelid", table.oid())
                        .set("indnatts", numbers.size())
                        .set("indnkeyatts", terms.size())
                        .set("indisunique", index.unique())
                        .set("indnullsnotdistinct", index.nullsNotDistinct())
                        .set("indisprimary", key != null && key.rule().code() == 'p')
                        .set("indisexclusion", index.isExclusion())
                        .set(
                                "indimmediate",
                                key == null || key.timing() == ConstraintDef.Timing.NOT_DEFERRABLE)
                        .set(
                                "indisvalid",
                                catalog.committed(table).indexes().contains(index)
                                        && !table.form().unfinished().contains(index.oid()))
                        .set("indisready", true)
                        .set("indislive", true)
                        .set("indkey", numbers)
                        .set(
                                "indcollation",
                                terms.stream()
                                        .map(term -> PgType.of(catalog, term.type()).collation())
                                        .toList())
                        .set(
                                "indclass",
                                shape.terms().stream()
                                        .map(term -> OperatorClass.of(shape.method(), term).oid())
                                        .toList())
                        .set(
                                "indoption",
                                shape.terms().stream().map(IndexDef.Term::orderFlags).toList())
                        .set("indexprs", expressions(catalog, table, terms))
                        .set(
                                "indpred",
                                shape.predicate() == null
                                        ? null
                                        : TableText.exact(catalog, table)
                                                .expressions()
                                                .of(shape.predicate()));
            }
        }
    }

    static void definitions(Rows rows) {
        for (TableDef table : rows.catalog().declaredTables()) {
            for (IndexDef index : table.indexes()) {
                rows.add()
                        .set("schemaname", table.qualifiedName().schema())
                        .set("tablename", table.name())
                        .set("indexname", index.name())
                        .set("indexdef", TableText.exact(rows.catalog(), table).index(index));
            }
        }
    }

    /** Accesses are not counted, so the counts are NULL. */
    static void statistics(Rows rows) {
        for (TableDef table : rows.catalog().declaredTables()) {
            for (IndexDef index : table.indexes()) {
                rows.add()
                        .set("relid", table.oid())
                        .set("indexrelid", index.oid())
                        .set("schemaname", table.qualifiedName().schema())
                        .set("relname", table.name())
                        .set("indexrelname", index.name());
            }
        }
    }

    static void accessMethods(Rows rows) {
        new TreeMap<>(Oids.ACCESS_METHODS)
                .forEach(
                        (name, oid) ->
                                rows.add()
                                        .set("oid", oid)
                                        .set("amname", name)
                                        .set("amtype", name.equals(TABLE_METHOD) ? "t" : "i"));
    }

    /** Those that some index uses. */
    static void operatorClasses(Rows rows) {
        Set<Integer> listed = new HashSet<>();
        for (TableDef table : rows.catalog().declaredTables()) {
            for (IndexDef index : table.indexes()) {
                for (IndexDef.Term term : index.shape().terms()) {
                    OperatorClass used = OperatorClass.of(index.shape().method(), term);
                    if (listed.add(used.oid())) {
                        rows.add()
                                .set("oid", used.oid())
                                .set("opcmethod", method(used.method))
                                .set("opcname", used.name)
                                .set("opcnamespace", Oids.SYSTEM_SCHEMA)
                                .set("opcowner", Oids.OWNER)
                                .set("opcintype", used.type)
                                .set("opcdefault", used.isDefault);
                    }
                }
            }
        }
    }
}
