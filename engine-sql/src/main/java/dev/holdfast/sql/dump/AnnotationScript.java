package dev.holdfast.sql.dump;

import dev.holdfast.catalog.schema.AnnotationDef;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.DomainDef;
import dev.holdfast.catalog.schema.Names;
import dev.holdfast.catalog.schema.Part;
import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.catalog.schema.SchemaDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TriggerDef;
import dev.holdfast.catalog.system.SystemColumns;
import dev.holdfast.catalog.text.Literals;
import dev.holdfast.catalog.text.RoutineText;
import dev.holdfast.catalog.text.TriggerText;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** The statements that restore comments and disabled triggers, once all else is there. */
record AnnotationScript(Catalog catalog) {
    List<String> statements() {
        List<String> script = new ArrayList<>();
        for (AnnotationDef annotation : catalog.all(AnnotationDef.class)) {
            Definition owner = catalog.find(annotation.target().oid());
            if (owner == null || SchemaDef.isTemporary(owner) || !has(owner, annotation.target())) {
                continue;
            }
            if (annotation.kind() == AnnotationDef.Kind.COMMENT) {
                script.add(
                        "COMMENT ON "
                                + object(owner, annotation.target())
                                + " IS "
                                + Literals.quote(annotation.text()));
            } else if (annotation.kind() == AnnotationDef.Kind.DISABLED_TRIGGERS) {
                script.add(
                        "ALTER TABLE "
                                + owner.qualifiedName().toFullSql()
                                + " DISABLE TRIGGER ALL");
                TableDef table = (TableDef) owner;
                for (TriggerDef trigger : TriggerDef.on(catalog, table)) {
                    if (trigger.mode() != TriggerDef.Mode.DISABLED) {
                        script.add(new TriggerText(catalog, table, trigger).alterMode());
                    }
                }
            }
        }
        return script;
    }

    /**
     * A change to a tree of partitions can replace a constraint or an index without dropping it.
     */
    private static boolean has(Definition owner, Part part) {
        return !(owner instanceof TableDef table)
                || switch (part.kind()) {
                    case CONSTRAINT ->
                            table.constraints().stream().anyMatch(each -> each.oid() == part.id());
                    case INDEX ->
                            table.indexes().stream().anyMatch(each -> each.oid() == part.id());
                    default -> true;
                };
    }

    private String object(Definition owner, Part part) {
        if (owner instanceof TriggerDef trigger) {
            return "TRIGGER "
                    + Names.quote(trigger.name())
                    + " ON "
                    + catalog.get(trigger.tableOid()).qualifiedName().toFullSql();
        } else if (owner instanceof RoutineDef routine) {
            String parameters =
                    routine.kind() == RoutineDef.Kind.AGGREGATE && routine.parameters().isEmpty()
                            ? "*"
                            : new RoutineText(catalog, routine).arguments(false);
            return routine.kind()
                    + " "
                    + routine.qualifiedName().toFullSql()
                    + "("
                    + parameters
                    + ")";
        } else if (owner instanceof AnnotationDef extension) {
            return "EXTENSION " + Names.quote(extension.label());
        }
        String name =
                owner instanceof SchemaDef
                        ? Names.quote(owner.name())
                        : owner.qualifiedName().toFullSql();
        return switch (part.kind()) {
            case WHOLE -> owner.kindName().toUpperCase(Locale.ROOT) + " " + name;
            case INDEX ->
                    "INDEX "
                            + owner.qualifiedName()
                                    .sibling(((TableDef) owner).index(part.id()).name())
                                    .toFullSql();
            case COLUMN, DEFAULT ->
                    "COLUMN "
                            + name
                            + "."
                            + Names.quote(
                                    SystemColumns.of(owner).stream()
                                            .filter(column -> column.id() == part.id())
                                            .findFirst()
                                            .orElseThrow()
                                            .name());
            case CONSTRAINT ->
                    owner instanceof DomainDef domain
                            ? constraint(domain.constraints(), part) + " ON DOMAIN " + name
                            : constraint(((TableDef) owner).constraints(), part) + " ON " + name;
        };
    }

    private static String constraint(List<ConstraintDef> constraints, Part part) {
        return "CONSTRAINT "
                + Names.quote(
                        constraints.stream()
                                .filter(each -> each.oid() == part.id())
                                .findFirst()
                                .orElseThrow()
                                .name());
    }
}
