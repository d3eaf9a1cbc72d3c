package dev.holdfast.catalog.system;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.type.SqlType;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The stored catalog tables and their rows. In each, the first column is the row's OID, and the
 * last is the whole definition, from which the catalog is loaded.
 */
public final class SystemTables {
    private static final SqlType INT = SqlType.INTEGER;
    private static final SqlType TEXT = SqlType.TEXT;
    private static final SqlType BOOL = SqlType.BOOLEAN;

    public static final TableDef CLASS =
            table(
                    1259,
                    "pg_class",
                    List.of("oid", "relname", "relkind", "definition"),
                    List.of(INT, TEXT, TEXT, SqlType.BYTEA));

    public static final TableDef CONSTRAINT =
            table(
                    2606,
                    "pg_constraint",
                    List.of(
                            "oid",
                            "conname",
                            "contype",
                            "condeferrable",
                            "condeferred",
                            "conenforced",
                            "convalidated",
                            "conrelid",
                            "confrelid",
                            "definition"),
                    List.of(INT, TEXT, TEXT, BOOL, BOOL, BOOL, BOOL, INT, INT, SqlType.BYTEA));

    static final List<TableDef> ALL = List.of(CLASS, CONSTRAINT);

    private SystemTables() {}

    static List<Object> classRow(Definition definition) {
        return List.of(
                definition.oid(),
                definition.name(),
                String.valueOf(definition.kindCode()),
                DefinitionCodec.encode(definition));
    }

    static List<Object> constraintRow(TableDef table, ConstraintDef constraint) {
        return List.of(
                constraint.oid(),
                constraint.name(),
                String.valueOf(constraint.rule().code()),
                constraint.timing() != ConstraintDef.Timing.NOT_DEFERRABLE,
                constraint.timing() == ConstraintDef.Timing.INITIALLY_DEFERRED,
                constraint.enforced(),
                constraint.validated(),
                table.oid(),
                constraint.rule() instanceof Rule.ForeignKey key ? key.parentOid() : 0,
                DefinitionCodec.encode(constraint));
    }

    private static TableDef table(int oid, String name, List<String> names, List<SqlType> types) {
        return TableDef.empty(oid, new QualifiedName(QualifiedName.SYSTEM, name))
                .withColumns(
                        IntStream.range(0, names.size())
                                .mapToObj(
                                        id ->
                                                new ColumnDef(
                                                        id,
                                                        names.get(id),
                                                        types.get(id),
                                                        null,
                                                        ColumnDef.Identity.NONE))
                                .toList());
    }
}
