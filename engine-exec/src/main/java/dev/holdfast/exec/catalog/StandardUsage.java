package dev.holdfast.exec.catalog;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.Dependency;
import dev.holdfast.catalog.schema.DomainDef;
import dev.holdfast.catalog.schema.Part;
import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.SequenceDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.ViewDef;
import java.util.List;
import java.util.function.Supplier;

/** The rows of {@code information_schema} that say what views, routines and rules read and call. */
final class StandardUsage {
    private StandardUsage() {}

    static void routinesOfChecks(Rows rows) {
        for (Definition owner : rows.catalog().definitions()) {
            for (ConstraintDef constraint :
                    owner instanceof TableDef table
                            ? table.declared().constraints()
                            : owner instanceof DomainDef domain
                                    ? domain.constraints()
                                    : List.<ConstraintDef>of()) {
                if (constraint.rule() instanceof Rule.Check check) {
                    Dependency.ofExpression(Part.whole(owner.oid()), check.condition()).stream()
                            .map(Dependency::target)
                            .distinct()
                            .forEach(
                                    part -> {
                                        if (rows.catalog().find(part.oid())
                                                instanceof RoutineDef routine) {
                                            StandardConstraints.add(rows, owner, constraint)
                                                    .name(
                                                            "specific",
                                                            RoutineRows.specificName(routine));
                                        }
                                    });
                }
            }
        }
    }

    static void sourcesOfColumns(Rows rows) {
        for (TableDef table : rows.catalog().declaredTables()) {
            for (ColumnDef column : table.columns()) {
                if (column.generation() != null) {
                    column.generation().columns().stream()
                            .forEach(
                                    id ->
                                            rows.add()
                                                    .name("table", table)
                                                    .set("column_name", table.column(id).name())
                                                    .set("dependent_column", column.name()));
                }
            }
        }
    }

    static void ofViews(Rows rows) {
        for (ViewDef view : rows.catalog().all(ViewDef.class)) {
            if (rows.has("view_name")) {
                relations(rows, view.needs(), () -> rows.add().name("view", view));
            } else {
                used(rows, view.needs(), RoutineDef.class)
                        .forEach(
                                routine ->
                                        rows.add()
                                                .name("table", view)
                                                .name(
                                                        "specific",
                                                        RoutineRows.specificName(routine)));
            }
        }
    }

    /** Only a body in the standard's form has dependencies. */
    static void ofRoutines(Rows rows) {
        for (RoutineDef routine : rows.catalog().all(RoutineDef.class)) {
            List<Part> needs = routine.body().needs();
            Supplier<Row> add =
                    () ->
                            rows.add()
                                    .name("specific", RoutineRows.specificName(routine))
                                    .name("routine", routine);
            if (rows.has("table_name")) {
                relations(rows, needs, add);
            } else if (rows.has("sequence_name")) {
                used(rows, needs, SequenceDef.class)
                        .forEach(sequence -> add.get().name("sequence", sequence));
            } else {
                used(rows, needs, RoutineDef.class)
                        .forEach(
                                called ->
                                        add.get()
                                                .name("routine", RoutineRows.specificName(called)));
            }
        }
    }

    /** Adds a row for each relation that is needed, or for each column if the rows name one. */
    private static void relations(Rows rows, List<Part> needs, Supplier<Row> add) {
        for (Part part : needs) {
            Definition relation = rows.catalog().get(part.oid());
            if (rows.has("column_name")
                    && part.kind() == Part.Kind.COLUMN
                    && relation instanceof TableDef table) {
                add.get().name("table", table).set("column_name", table.column(part.id()).name());
            } else if (!rows.has("column_name")
                    && part.kind() == Part.Kind.WHOLE
                    && (relation instanceof TableDef || relation.kindCode() == 'v')) {
                add.get().name("table", relation);
            }
        }
    }

    private static <T> List<T> used(Rows rows, List<Part> needs, Class<T> kind) {
        return needs.stream()
                .map(Part::oid)
                .distinct()
                .map(rows.catalog()::get)
                .filter(kind::isInstance)
                .map(kind::cast)
                .toList();
    }
}
