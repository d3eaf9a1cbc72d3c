package dev.holdfast.exec.ddl;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.AssertionDef;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.Dependency;
import dev.holdfast.catalog.schema.DomainDef;
import dev.holdfast.catalog.schema.EnumDef;
import dev.holdfast.catalog.schema.RoutineBody;
import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TypeDef;
import dev.holdfast.catalog.schema.ViewDef;
import dev.holdfast.catalog.system.TypeRefresh;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.expr.rule.DomainEnforcer;
import dev.holdfast.exec.expr.rule.Violations;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/**
 * Changes enums and domains, with what that means for the definitions and the rows that use them.
 */
public final class TypeEditor {
    private final DdlContext context;
    private final SchemaEditor editor;
    private final Consumer<ViolatingRows> onViolation;

    public TypeEditor(DdlContext context, Consumer<ViolatingRows> onViolation) {
        this.onViolation = onViolation;
        this.context = context;
        this.editor = new SchemaEditor(context);
    }

    /** Replaces a type by one with another name or other labels. */
    public void redefine(TypeDef type) {
        editor.put(type);
        lockUsers(type);
        for (Definition user : List.copyOf(context.catalog().definitions())) {
            boolean mayUse = !user.qualifiedName().isSystem() && user.oid() != type.oid();
            Definition refreshed =
                    mayUse ? TypeRefresh.of(user, type, context.catalog().functions()) : null;
            if (refreshed != null) {
                editor.lock(user);
                context.define(user.oid(), refreshed);
            }
        }
    }

    /**
     * Replaces a domain, and checks the stored values against each constraint that is newly claimed
     * to hold.
     */
    public void put(DomainDef domain) {
        List<ConstraintDef> before =
                context.catalog().find(domain.oid()) instanceof DomainDef old
                        ? old.constraints()
                        : List.of();
        editor.put(domain);
        List<Definition> users = lockUsers(domain);
        if (domain.dependencies().stream()
                .anyMatch(
                        need ->
                                need.target().oid() == domain.oid()
                                        || users.stream()
                                                .anyMatch(
                                                        user ->
                                                                user.oid() == need.target().oid()
                                                                        && user
                                                                                instanceof
                                                                                TypeDef))) {
            throw SqlState.INVALID_OBJECT_DEFINITION.error(
                    "domain " + domain.name() + " cannot be defined in terms of itself");
        }
        for (ConstraintDef constraint : domain.constraints()) {
            if (constraint.validated()
                    && before.stream()
                            .noneMatch(old -> old.oid() == constraint.oid() && old.validated())) {
                for (Definition user : users) {
                    if (user instanceof TableDef table) {
                        table.columns().forEach(column -> validate(table, column, constraint));
                    }
                }
            }
        }
    }

    /**
     * Waits for the writers of all that uses the type, even through other types, and returns those
     * definitions.
     */
    public List<Definition> lockUsers(TypeDef type) {

        Set<Integer> types = new HashSet<>(Set.of(type.oid()));
        Map<Integer, Definition> users = new TreeMap<>();
        for (int known = 0; known < types.size(); ) {
            known = types.size();
            for (Dependency each : context.catalog().dependenciesOn(types)) {
                Definition user = context.catalog().get(each.dependent().oid());
                users.put(user.oid(), user);
                if (user instanceof TypeDef) {
                    types.add(user.oid());
                }
            }
        }
        users.values().forEach(editor::lock);
        return List.copyOf(users.values());
    }

    /**
     * Replaces an enum by one in which a label has another text. A stored column carries its
     * labels, so the tables that have one are rewritten.
     */
    public void renameLabel(EnumDef type, String oldText) {
        List<Definition> users = lockUsers(type);
        requireNotSpelledOut(users, oldText);
        redefine(type);
        for (Definition user : users) {
            if (context.catalog().get(user.oid()) instanceof TableDef table) {
                Map<Integer, Expr> fills = new HashMap<>();
                for (ColumnDef column : table.storedColumns()) {
                    if (RowTypeGuard.contains(column.type(), type.oid())) {
                        fills.put(column.id(), column.reference());
                    }
                }
                if (!fills.isEmpty()) {
                    // The first release would show the text that is stored with each value.
                    context.transaction().requireNewestFormat();
                    editor.alter(table, fills, onViolation);
                }
            }
        }
    }

    /**
     * An assertion or a standard body is kept as text, in which a literal would go on naming the
     * old label. The caller has seen to the views.
     */
    private void requireNotSpelledOut(List<Definition> users, String label) {
        Pattern literal =
                Pattern.compile(
                        "['{(,\"$]\\s*"
                                + Pattern.quote(label.replace("'", "''"))
                                + "\\s*['}),\"$]");
        Set<Integer> seen = new HashSet<>();
        for (Deque<Definition> queue = new ArrayDeque<>(users); !queue.isEmpty(); ) {
            Definition user = queue.remove();
            if (seen.add(user.oid())) {
                ViewDef view =
                        user instanceof AssertionDef assertion
                                ? assertion.source()
                                : (user instanceof RoutineDef routine
                                                && routine.body()
                                                        instanceof RoutineBody.Standard body)
                                        ? body.source()
                                        : null;
                if (view != null && literal.matcher(view.text()).find()) {
                    throw SqlState.FEATURE_NOT_SUPPORTED
                            .error(
                                    "renaming a label that "
                                            + user.kindName()
                                            + " "
                                            + user.name()
                                            + " spells out is not supported")
                            .withHint("Drop it, rename the label, and create it again.");
                }
                context.catalog()
                        .dependenciesOn(Set.of(user.oid()))
                        .forEach(each -> queue.add(context.catalog().get(each.dependent().oid())));
            }
        }
    }

    private void validate(TableDef table, ColumnDef column, ConstraintDef constraint) {
        DomainEnforcer enforcer =
                new DomainEnforcer(
                        table,
                        column,
                        context.catalog(),
                        check -> check.constraint().oid() == constraint.oid(),
                        context.arena());
        if (!enforcer.hasRules()) {
            return;
        }
        StoredRows rows = StoredRows.now(context, table);
        BadRows bad = new BadRows();
        rows.scan(
                List.of(column.id()),
                (batch, ids) -> {
                    Violations found = new Violations(context, -1);
                    enforcer.check(batch.column(column.id()), batch.size(), found);
                    bad.add(found, ids);
                });
        SqlException first = bad.firstError();
        if (first != null) {
            onViolation.accept(
                    new ViolatingRows(
                            table,
                            rows.snapshot(),
                            constraint.name(),
                            List.of(column.id()),
                            bad.toArray(),
                            ofStoredValues(first, table, column)));
        }
    }

    private static SqlException ofStoredValues(
            SqlException first, TableDef table, ColumnDef column) {
        if (!first.state().code().startsWith("23")) {
            return first;
        }
        String values =
                first.state() == SqlState.NOT_NULL_VIOLATION
                        ? "null values"
                        : "values that violate the new constraint";
        return first.reworded(
                        "column \""
                                + column.name()
                                + "\" of table \""
                                + table.name()
                                + "\" contains "
                                + values)
                .withDetail(first.detail())
                .withFields(
                        Map.of(
                                "schema",
                                table.qualifiedName().schema(),
                                "table",
                                table.name(),
                                "column",
                                column.name()))
                .withOffence(Objects.requireNonNull(first.offence()));
    }
}
