package dev.holdfast.catalog.text;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.Names;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TriggerRule;
import dev.holdfast.core.type.ArrayValues;
import dev.holdfast.core.type.RankedLabel;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.type.ValueText;
import java.time.ZoneOffset;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The names that values of regclass show. */
public final class RelationLabels {
    private RelationLabels() {}

    public static RankedLabel label(Catalog catalog, int oid) {
        Definition definition = catalog.find(oid);
        if (definition != null) {
            return new RankedLabel(
                    oid, text(definition.qualifiedName().schema(), definition.name()));
        }
        TableDef table = catalog.tableOfIndex(oid);
        if (table != null) {
            return new RankedLabel(
                    oid, text(table.qualifiedName().schema(), table.index(oid).name()));
        }
        return new RankedLabel(oid, oid == 0 ? "-" : Integer.toString(oid));
    }

    /** A name as SQL writes it, with its schema unless that is always searched. */
    public static String text(String schema, String name) {
        boolean searched =
                schema.equals(QualifiedName.PUBLIC) || schema.equals(QualifiedName.SYSTEM);
        return (searched ? "" : Names.quote(schema) + ".") + Names.quote(name);
    }

    /**
     * A literal that takes its type from where it stands, in which relations have the names that
     * they have now.
     */
    public static String literal(SqlType type, @Nullable Object value, Catalog catalog) {
        if (value == null) {
            return "NULL";
        } else if (!isRegclass(type)) {
            return Literals.quote(ValueText.format(type, value, ZoneOffset.UTC));
        } else if (type.isArray()) {
            return ArrayValues.elements(value).stream()
                    .map(element -> literal(type.element(), element, catalog))
                    .collect(Collectors.joining(", ", "ARRAY[", "]::" + type));
        }
        int oid = (int) ((RankedLabel) value).rank();
        return Literals.quote(
                oid == 0
                        ? "0"
                        : type.kind() == TypeKind.REGCLASS
                                ? label(catalog, oid).text()
                                : value.toString());
    }

    /** Whether its values are regclass or of its kin, which name objects. */
    public static boolean isRegclass(SqlType type) {
        return (type.isArray() ? type.element() : type).kind().isObjectName();
    }

    /** Whether an expression can be read only once some relation exists. */
    public static boolean namesRelation(@Nullable Expr expr) {
        return expr != null
                && expr.contains(node -> node instanceof Expr.Constant && isRegclass(node.type()));
    }

    public static boolean namesRelation(Rule rule) {
        return namesRelation(
                rule instanceof Rule.Check check
                        ? check.condition()
                        : rule instanceof TriggerRule trigger ? trigger.when() : null);
    }
}
