package dev.holdfast.exec.catalog;

import dev.holdfast.catalog.schema.AnnotationDef;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.Dependency;
import dev.holdfast.catalog.schema.DomainDef;
import dev.holdfast.catalog.schema.Part;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.SequenceDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.system.Descriptions;
import dev.holdfast.catalog.system.Oids;
import dev.holdfast.catalog.system.PgType;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * The rows of {@code pg_depend} and {@code pg_description}, which name an object by its relation
 * and its OID.
 */
final class DependencyRows {
    private final Rows rows;
    private final Catalog catalog;
    private final Map<Part, Integer> defaults;
    private final Set<List<Descriptions.Key>> written = new HashSet<>();

    private DependencyRows(Rows rows) {
        this.rows = rows;
        this.catalog = rows.catalog();
        this.defaults = Oids.defaults(catalog);
    }

    static void comments(Rows rows) {
        for (AnnotationDef comment :
                AnnotationDef.all(rows.catalog(), AnnotationDef.Kind.COMMENT)) {
            Descriptions.Key key = Descriptions.keyOf(rows.catalog(), comment.target());
            rows.add()
                    .set("objoid", key.oid())
                    .set("classoid", relationOid(rows.catalog(), key))
                    .set("objsubid", key.column())
                    .set("description", comment.text());
        }
    }

    static void dependencies(Rows rows) {
        DependencyRows writer = new DependencyRows(rows);
        for (PgType type : PgType.all(rows.catalog())) {
            AnnotationDef extension = type.extension(rows.catalog());
            if (extension != null) {
                writer.add(
                        new Descriptions.Key("pg_type", type.oid(), 0),
                        new Descriptions.Key("pg_extension", extension.oid(), 0),
                        "e");
            }
        }
        for (Definition definition : rows.catalog().definitions()) {
            if (!(definition instanceof AnnotationDef) && !definition.qualifiedName().isSystem()) {
                writer.write(definition instanceof TableDef table ? table.declared() : definition);
            }
        }
    }

    private void write(Definition definition) {
        Descriptions.Key self = Descriptions.keyOf(catalog, Part.whole(definition.oid()));
        Descriptions.Key rule =
                new Descriptions.Key("pg_rewrite", Oids.ruleOf(definition.oid()), 0);
        boolean isView = RelationRows.queryOf(definition) != null;
        if (isView) {
            add(rule, self, "i");
        }
        if (definition instanceof TableDef table) {
            writeKeys(table);
        }
        List<Dependency> dependencies = catalog.dependenciesOf(definition);
        for (Dependency dependency : dependencies) {
            if (isView && isImplied(dependency.target(), dependencies)) {
                continue;
            }
            Part part = dependency.dependent();
            Descriptions.Key target = Descriptions.keyOf(catalog, dependency.target());
            Descriptions.Key dependent = Descriptions.keyOf(catalog, part);
            boolean automatic = dependency.automatic();
            if (part.kind() == Part.Kind.DEFAULT) {
                // A domain's default counts as the domain, and an identity has none.
                Integer oid = defaults.get(part);
                dependent =
                        oid != null
                                ? new Descriptions.Key("pg_attrdef", oid, 0)
                                : definition instanceof DomainDef ? self : null;
            } else if (isView
                    && dependent.equals(self)
                    && !target.relation().equals("pg_namespace")) {
                dependent = rule;
            } else if (definition instanceof TableDef table && isOfKey(table, part)) {
                dependent = null;
            }
            if (dependent != null) {
                add(
                        dependent,
                        target,
                        definition instanceof SequenceDef sequence
                                        && automatic
                                        && catalog.isIdentity(sequence)
                                ? "i"
                                : automatic ? "a" : "n");
            }
        }
    }

    /** PostgreSQL lists a view's need of a whole table only if it reads none of its columns. */
    private static boolean isImplied(Part target, List<Dependency> all) {
        return target.kind() == Part.Kind.WHOLE
                && all.stream()
                        .anyMatch(
                                each ->
                                        each.target().oid() == target.oid()
                                                && each.target().kind() == Part.Kind.COLUMN);
    }

    /** In PostgreSQL a key needs its columns, and its index belongs to it. */
    private void writeKeys(TableDef table) {
        for (ConstraintDef constraint : table.constraints()) {
            if (constraint.rule() instanceof Rule.Key key) {
                Descriptions.Key self =
                        Descriptions.keyOf(catalog, Part.constraint(table.oid(), constraint.oid()));
                add(
                        Descriptions.keyOf(catalog, Part.index(table.oid(), key.indexOid())),
                        self,
                        "i");
                for (int column : table.index(key.indexOid()).columnsRead()) {
                    add(self, Descriptions.keyOf(catalog, Part.column(table.oid(), column)), "a");
                }
            }
        }
    }

    private static boolean isOfKey(TableDef table, Part part) {
        return part.kind() == Part.Kind.INDEX
                ? table.constraintOf(table.index(part.id())) != null
                : part.kind() == Part.Kind.CONSTRAINT
                        && table.constraint(part.id()).rule() instanceof Rule.Key;
    }

    private void add(Descriptions.Key dependent, Descriptions.Key target, String type) {
        if (written.add(List.of(dependent, target))) {
            rows.add()
                    .set("classid", relationOid(catalog, dependent))
                    .set("objid", dependent.oid())
                    .set("objsubid", dependent.column())
                    .set("refclassid", relationOid(catalog, target))
                    .set("refobjid", target.oid())
                    .set("refobjsubid", target.column())
                    .set("deptype", type);
        }
    }

    private static int relationOid(Catalog catalog, Descriptions.Key key) {
        return Objects.requireNonNull(
                        catalog.find(new QualifiedName(QualifiedName.SYSTEM, key.relation())))
                .oid();
    }
}
