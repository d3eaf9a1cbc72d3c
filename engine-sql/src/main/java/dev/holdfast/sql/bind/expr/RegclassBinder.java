package dev.holdfast.sql.bind.expr;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.text.RelationLabels;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.parse.Parser;
import java.util.List;

/** Binds conversions to regclass. */
final class RegclassBinder {
    private RegclassBinder() {}

    static Expr toRegclass(Expr expr, Coercions coercions, BindContext binding) {
        if (expr instanceof Expr.Constant constant
                && constant.value() instanceof String text
                && !text.matches("\\d+")) {
            return new Expr.Constant(
                    SqlType.REGCLASS,
                    RelationLabels.label(binding.catalog(), oid(Parser.parseName(text), binding)));
        }
        if (expr.type().kind().isText()) {
            return binding.catalog()
                    .functions()
                    .call("regclass(text)", coercions.toKind(expr, SqlType.TEXT));
        }
        return binding.catalog()
                .functions()
                .call("regclass(int4)", coercions.toKind(expr, SqlType.INTEGER));
    }

    private static int oid(Name name, BindContext binding) {
        Definition found = binding.find(name);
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
