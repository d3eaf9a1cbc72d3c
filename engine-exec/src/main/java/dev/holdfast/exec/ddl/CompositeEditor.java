package dev.holdfast.exec.ddl;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.CompositeDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.DomainDef;
import dev.holdfast.catalog.schema.Part;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TypeDef;
import dev.holdfast.catalog.system.TypeRefresh;
import dev.holdfast.core.error.SqlState;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Changes the fields of a composite type, and rewrites the tables that hold its values. */
public record CompositeEditor(DdlContext context) {
    /** How one field changes. */
    public enum Change {
        ADD,
        DROP,
        RENAME,
        RETYPE
    }

    public void change(CompositeDef type, Change change) {
        if (type.fields().stream()
                .anyMatch(field -> RowTypeGuard.contains(field.type(), type.oid()))) {
            throw RowTypeGuard.memberOfItself(type);
        }
        TypeEditor types = new TypeEditor(context, new FailWithReport(context));
        List<Definition> users = types.lockUsers(type);
        for (Definition user : users) {
            if (!canFollow(user, type, change)) {
                throw SqlState.FEATURE_NOT_SUPPORTED.error(
                        "cannot alter type \""
                                + type.name()
                                + "\" because "
                                + user.kindName()
                                + " \""
                                + user.name()
                                + "\" uses it");
            }
        }
        SchemaEditor editor = new SchemaEditor(context);
        for (Definition user : users) {
            if (change != Change.RENAME
                    && user instanceof TableDef table
                    && TypeRefresh.of(table, type, context.catalog().functions())
                            instanceof TableDef refreshed) {
                Map<Integer, Expr> fills = new HashMap<>();
                for (ColumnDef column : table.columns()) {
                    if (RowTypeGuard.contains(column.type(), type.oid()) && !column.isGenerated()) {
                        fills.put(
                                column.id(),
                                new Expr.Cast(
                                        column.reference(),
                                        refreshed.column(column.id()).type(),
                                        false));
                    }
                }
                editor.alter(refreshed, fills, new FailWithReport(context));
            }
        }
        types.redefine(type);
    }

    /** A view names fields in its text, and a stored expression by their positions. */
    private boolean canFollow(Definition user, CompositeDef type, Change change) {
        if (change == Change.RETYPE || !(user instanceof TableDef || user instanceof TypeDef)) {
            return false;
        }
        return change != Change.DROP
                || (user.dependencies().stream()
                                .filter(need -> holds(need.target(), type))
                                .map(need -> need.dependent().kind())
                                .allMatch(
                                        kind -> kind == Part.Kind.COLUMN || kind == Part.Kind.WHOLE)
                        && !(user instanceof TableDef table
                                && table.storedColumns().stream()
                                        .map(ColumnDef::generation)
                                        .anyMatch(
                                                value ->
                                                        value != null
                                                                && value.contains(
                                                                        node ->
                                                                                RowTypeGuard
                                                                                        .contains(
                                                                                                node
                                                                                                        .type(),
                                                                                                type
                                                                                                        .oid()))))
                        && !(user instanceof DomainDef domain
                                && (domain.defaultValue() != null
                                        || !domain.constraints().isEmpty())));
    }

    private boolean holds(Part target, CompositeDef type) {
        return context.catalog().find(target.oid()) instanceof TypeDef other
                && RowTypeGuard.contains(other.type(), type.oid());
    }
}
