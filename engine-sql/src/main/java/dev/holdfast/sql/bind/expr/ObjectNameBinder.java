package dev.holdfast.sql.bind.expr;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.CompositeDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.text.RelationLabels;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.parse.Parser;
import java.util.List;

/** Binds conversions to regclass, regtype and their kin, and to arrays of them. */
final class ObjectNameBinder {
    private ObjectNameBinder() {}

    /** Whether a written cast is one of these, although no conversion happens without it. */
    static boolean casts(SqlType from, SqlType to) {
        if (to.isArray()) {
            return (from.isArray() || from.kind().isVector())
                    && casts(from.element(), to.element());
        }
        return to.kind().isObjectName()
                && (from.kind().isInteger()
                        || from.kind() == TypeKind.OID
                        || from.kind().isObjectName());
    }

    static boolean isTarget(SqlType type) {
        return (type.isArray() ? type.element() : type).kind().isObjectName();
    }

    static Expr convert(Expr expr, SqlType target, Coercions coercions) {
        BindContext binding = coercions.binding();
        if (expr instanceof Expr.Constant constant && constant.value() == null) {
            return new Expr.Constant(target, null);
        }
        if (target.kind() == TypeKind.REGCLASS
                && expr instanceof Expr.Constant constant
                && constant.value() instanceof String text
                && !text.matches("\\d+|-")) {
            // A view or a default goes on meaning this relation, whatever it is called later.
            return new Expr.Constant(
                    SqlType.REGCLASS,
                    RelationLabels.label(binding.catalog(), oid(Parser.parseName(text), binding)));
        }
        SqlType given =
                expr.type().isArray() || expr.type().kind().isVector()
                        ? expr.type().element()
                        : expr.type();
        SqlType element =
                given.kind().isText() || given.kind() == TypeKind.UNKNOWN
                        ? SqlType.TEXT
                        : SqlType.INTEGER;
        return binding.catalog()
                .functions()
                .call(
                        target.shortName()
                                + "("
                                + element.shortName()
                                + (target.isArray() ? "[])" : ")"),
                        coercions.toKind(
                                expr, target.isArray() ? SqlType.arrayOf(element) : element));
    }

    private static int oid(Name name, BindContext binding) {
        Definition found = binding.find(name);
        if (found == null
                && binding.find(Definition.NameSpace.TYPE, name) instanceof CompositeDef type) {
            return type.oid();
        }
        if (found == null) {
            throw BindContext.undefinedRelation("relation", name);
        }
        List<IndexDef> indexes = found instanceof TableDef table ? table.indexes() : List.of();
        return indexes.stream()
                .filter(index -> index.name().equals(name.name()))
                .mapToInt(IndexDef::oid)
                .findFirst()
                .orElse(found.oid());
    }
}
