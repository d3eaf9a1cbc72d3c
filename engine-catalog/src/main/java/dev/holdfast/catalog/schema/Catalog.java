package dev.holdfast.catalog.schema;

import dev.holdfast.catalog.expr.FunctionRegistry;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * All definitions at one moment. It is immutable, so its identity serves as the schema's version. A
 * changed catalog shares its indexes with the original, so a change costs little however many
 * definitions there are.
 */
public final class Catalog {
    /** A foreign key, with the table that has it. */
    public record Reference(TableDef child, ConstraintDef constraint, Rule.ForeignKey key) {}

    /** A name in full, which is also what a transaction locks to take it. */
    public record NameKey(Definition.NameSpace space, QualifiedName name)
            implements Comparable<NameKey> {
        @Override
        public int compareTo(NameKey other) {
            int order = name.name().compareTo(other.name.name());
            order = order != 0 ? order : name.schema().compareTo(other.name.schema());
            return order != 0 ? order : space.compareTo(other.space);
        }

        // Written out for a quick start: see docs/architecture.md.
        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof NameKey that && space == that.space && name.equals(that.name);
        }

        @Override
        public int hashCode() {
            return 31 * space.hashCode() + name.hashCode();
        }
    }

    /**
     * The relations that are computed and never stored. They are not among the {@link
     * #definitions}.
     */
    public interface BuiltInRelations {
        @Nullable Definition find(int oid);

        @Nullable Definition find(QualifiedName name);

        List<Definition> all();
    }

    /** The ways to find definitions. They are changed only until a catalog has them. */
    private static final class Indexes {
        PersistentIndex<Integer, Definition> byOid = new PersistentIndex<>();
        PersistentIndex<NameKey, Definition> byName = new PersistentIndex<>();
        PersistentIndex<String, Definition> bySchema = new PersistentIndex<>();
        PersistentIndex<Integer, Definition> byTarget = new PersistentIndex<>();
        PersistentIndex<Integer, TableDef> byConstraintOid = new PersistentIndex<>();
        PersistentIndex<NameKey, ConstraintDef> constraintsByName = new PersistentIndex<>();
        PersistentIndex<Integer, Reference> referencesByParent = new PersistentIndex<>();

        PersistentIndex<String, RoutineDef> routinesByName = new PersistentIndex<>();
        PersistentIndex<Integer, TriggerDef> triggersByTable = new PersistentIndex<>();
        PersistentIndex<Integer, TableDef> byIndexOid = new PersistentIndex<>();
        @Nullable BuiltInRelations builtIn;
        List<AssertionDef> assertions = List.of();
        int annotations;

        Indexes() {}

        Indexes(Indexes original) {
            builtIn = original.builtIn;
            byIndexOid = original.byIndexOid;
            assertions = original.assertions;
            routinesByName = original.routinesByName;
            annotations = original.annotations;
            triggersByTable = original.triggersByTable;
            byOid = original.byOid;
            byName = original.byName;
            bySchema = original.bySchema;
            byTarget = original.byTarget;
            byConstraintOid = original.byConstraintOid;
            constraintsByName = original.constraintsByName;
            referencesByParent = original.referencesByParent;
        }

        void replace(int oid, @Nullable Definition definition) {
            Definition old = byOid.last(oid);
            if (old != null) {
                enter(old, false);
            }
            if (definition != null) {
                enter(definition, true);
            }
        }

        /** Adds a definition's entries, or removes them. */
        private void enter(Definition definition, boolean present) {
            int oid = definition.oid();
            Definition value = present ? definition : null;
            byOid = byOid.with(oid, oid, value);
            bySchema = bySchema.with(definition.qualifiedName().schema(), oid, value);
            for (QualifiedName name : definition.claimedNames()) {
                byName = byName.with(new NameKey(definition.nameSpace(), name), oid, value);
            }
            for (Dependency dependency : definition.dependencies()) {
                byTarget = byTarget.with(dependency.target().oid(), oid, value);
            }
            if (definition.nameSpace() == Definition.NameSpace.ROUTINE) {
                routinesByName = routinesByName.with(definition.name(), oid, (RoutineDef) value);
            }
            if (definition.nameSpace() == Definition.NameSpace.ANNOTATION) {
                annotations += present ? 1 : -1;
            }
            if (definition.nameSpace() == Definition.NameSpace.TRIGGER) {
                triggersByTable =
                        triggersByTable.with(
                                ((TriggerDef) definition).tableOid(), oid, (TriggerDef) value);
            }
            if (definition instanceof AssertionDef assertion) {
                List<AssertionDef> changed = new ArrayList<>(assertions);
                changed.removeIf(other -> other.oid() == oid);
                if (present) {
                    changed.add(assertion);
                    changed.sort(Comparator.comparingInt(AssertionDef::oid));
                }
                assertions = List.copyOf(changed);
            }
            if (definition instanceof TableDef table) {
                for (IndexDef index : table.indexes()) {
                    if (!table.carries(index.oid())) {
                        byIndexOid = byIndexOid.with(index.oid(), oid, present ? table : null);
                    }
                }
                for (ConstraintDef constraint : table.declared().constraints()) {
                    byConstraintOid =
                            byConstraintOid.with(constraint.oid(), oid, present ? table : null);
                    constraintsByName =
                            constraintsByName.with(
                                    new NameKey(
                                            table.nameSpace(),
                                            table.qualifiedName().sibling(constraint.name())),
                                    oid,
                                    present ? constraint : null);
                }
                // A partition's foreign keys are enforced by the root, which has the rows.
                for (ConstraintDef constraint : table.constraints()) {
                    if (constraint.rule() instanceof Rule.ForeignKey key && !table.isPartition()) {
                        referencesByParent =
                                referencesByParent.with(
                                        key.parentOid(),
                                        // While a partition is detached, it and its old root both
                                        // have the OID.
                                        table.carries(constraint.oid())
                                                ? key.storeId()
                                                : constraint.oid(),
                                        present ? new Reference(table, constraint, key) : null);
                    }
                }
            }
        }
    }

    private final FunctionRegistry functions;
    private final Indexes indexes;

    /** By OID, the committed versions of the tables that have a provisional one. */
    private final Map<Integer, Optional<Definition>> committed;

    public Catalog(Collection<? extends Definition> definitions, FunctionRegistry builtIns) {
        this(new Indexes(), builtIns, Map.of());
        for (Definition definition : definitions) {
            indexes.replace(definition.oid(), definition);
        }
    }

    public Catalog(
            Collection<? extends Definition> definitions,
            FunctionRegistry builtIns,
            BuiltInRelations relations) {
        this(definitions, builtIns);
        indexes.builtIn = relations;
    }

    private Catalog(
            Indexes indexes,
            FunctionRegistry builtIns,
            Map<Integer, Optional<Definition>> committed) {
        this.functions = builtIns;
        this.committed = committed;
        this.indexes = indexes;
    }

    /** This catalog with some definitions replaced, and those that are empty removed. */
    public Catalog with(Map<Integer, Optional<Definition>> changes) {
        Indexes changed = new Indexes(indexes);
        changes.forEach((oid, definition) -> changed.replace(oid, definition.orElse(null)));
        Map<Integer, Optional<Definition>> stillProvisional = new HashMap<>(committed);
        stillProvisional.keySet().removeAll(changes.keySet());
        return new Catalog(changed, functions, stillProvisional);
    }

    /** This catalog with a version of a table that writers must obey, but that is not committed. */
    public Catalog withProvisional(TableDef table) {
        Indexes changed = new Indexes(indexes);
        changed.replace(table.oid(), table);
        Map<Integer, Optional<Definition>> versions = new HashMap<>(committed);
        versions.putIfAbsent(table.oid(), Optional.ofNullable(find(table.oid())));
        return new Catalog(changed, functions, versions);
    }

    /** This catalog without what is provisional. */
    public Catalog committed() {
        return committed.isEmpty() ? this : with(committed);
    }

    /** One of its tables without what is provisional. */
    public TableDef committed(TableDef table) {
        Optional<Definition> version = committed.isEmpty() ? null : committed.get(table.oid());
        return version == null ? table : (TableDef) version.orElseThrow();
    }

    /** The built-in functions. */
    public FunctionRegistry functions() {
        return functions;
    }

    /** In the order of their creation. */
    public Collection<Definition> definitions() {
        return indexes.byOid.values(null);
    }

    /** The computed relations, and then the {@link #definitions}. */
    public List<Definition> withBuiltIn() {
        List<Definition> all =
                new ArrayList<>(indexes.builtIn == null ? List.of() : indexes.builtIn.all());
        all.addAll(definitions());
        return all;
    }

    /** What a schema holds, in the order of creation. */
    public List<Definition> definitionsIn(String schema) {
        return indexes.bySchema.values(schema);
    }

    public <T extends Definition> List<T> all(Class<T> kind) {
        return definitions().stream().filter(kind::isInstance).map(kind::cast).toList();
    }

    public @Nullable Definition find(int oid) {
        Definition stored = indexes.byOid.last(oid);
        return stored != null || indexes.builtIn == null ? stored : indexes.builtIn.find(oid);
    }

    /** What has the name. For the name of an index that is its table. */
    public @Nullable Definition find(QualifiedName name) {
        return find(Definition.NameSpace.RELATION, name);
    }

    public @Nullable Definition find(Definition.NameSpace space, QualifiedName name) {
        Definition stored = indexes.byName.last(new NameKey(space, name));
        return stored != null || indexes.builtIn == null || space != Definition.NameSpace.RELATION
                ? stored
                : indexes.builtIn.find(name);
    }

    public Definition get(int oid) {
        return Objects.requireNonNull(find(oid));
    }

    /** The dependencies on some definitions or on their parts, by the age of the dependent. */
    public List<Dependency> dependenciesOn(Set<Integer> oids) {
        Map<Integer, Definition> dependents = new TreeMap<>();
        for (int oid : oids) {
            for (Definition dependent :
                    find(oid) instanceof SchemaDef schema
                            ? definitionsIn(schema.name())
                            : indexes.byTarget.values(oid)) {
                dependents.put(dependent.oid(), dependent);
            }
        }
        return dependents.values().stream()
                .flatMap(dependent -> dependenciesOf(dependent).stream())
                .filter(dependency -> oids.contains(dependency.target().oid()))
                .toList();
    }

    /** The sequences that a table's columns own. */
    public List<SequenceDef> sequencesOf(int tableOid) {
        return indexes.byTarget.values(tableOid).stream()
                .filter(SequenceDef.class::isInstance)
                .map(SequenceDef.class::cast)
                .toList();
    }

    /** The partitions directly below a table, in the order of their creation. */
    public List<TableDef> partitionsOf(int tableOid) {
        List<TableDef> partitions = new ArrayList<>();
        for (Definition dependent : indexes.byTarget.values(tableOid)) {
            if (dependent instanceof TableDef table
                    && table.form().parent() != null
                    && table.form().parent().oid() == tableOid) {
                partitions.add(table);
            }
        }
        return partitions;
    }

    /** Every table, as {@link TableDef#declared}. */
    public List<TableDef> declaredTables() {
        return all(TableDef.class).stream().map(TableDef::declared).toList();
    }

    /** What a definition needs, its schema included. */
    public List<Dependency> dependenciesOf(Definition definition) {
        List<Dependency> all = new ArrayList<>(definition.dependencies());
        Definition schema =
                find(
                        Definition.NameSpace.SCHEMA,
                        QualifiedName.ofSchema(definition.qualifiedName().schema()));
        if (schema != null) {
            all.add(new Dependency(Part.whole(definition.oid()), Part.whole(schema.oid()), false));
        }
        return all;
    }

    /** The routines of a name, in every schema. */
    public List<RoutineDef> routinesNamed(String name) {
        return indexes.routinesByName.values(name);
    }

    /** Every statement asks for these, so they are kept at hand. */
    public List<AssertionDef> assertions() {
        return indexes.assertions;
    }

    public TableDef table(int oid) {
        return (TableDef) Objects.requireNonNull(find(oid));
    }

    /** The foreign keys that point at a table, in the order of their creation. */
    public List<Reference> referencesTo(int parentOid) {
        return indexes.referencesByParent.values(parentOid);
    }

    /**
     * As {@link #referencesTo}, with each key as it was declared, in the table that declares it.
     */
    public List<Reference> declaredReferencesTo(int parentOid) {
        int root =
                find(parentOid) instanceof TableDef table
                        ? new PartitionTree(this).rootOf(table).oid()
                        : parentOid;
        return referencesTo(root).stream()
                .filter(reference -> reference.key().declaredParent().oid() == parentOid)
                .map(
                        reference -> {
                            int oid = reference.constraint().oid();
                            TableDef child = Objects.requireNonNull(tableOfConstraint(oid));
                            return new Reference(
                                    child,
                                    child.constraint(oid),
                                    ((Rule.ForeignKey) child.constraint(oid).rule()).declared());
                        })
                .toList();
    }

    /** Whether a sequence is that of an identity column. */
    public boolean isIdentity(SequenceDef sequence) {
        SequenceDef.Owner owner = sequence.owner();
        ColumnDef column = owner == null ? null : table(owner.tableOid()).column(owner.column());
        return column != null
                && column.identity() != ColumnDef.Identity.NONE
                && Objects.equals(column.sequenceOid(), sequence.oid());
    }

    public @Nullable TableDef tableOfIndex(int indexOid) {
        return indexes.byIndexOid.last(indexOid);
    }

    public @Nullable TableDef tableOfConstraint(int constraintOid) {
        return indexes.byConstraintOid.last(constraintOid);
    }

    /** The constraints of a schema's tables that have a name, by the age of their tables. */
    public List<ConstraintDef> constraintsNamed(QualifiedName name) {
        return indexes.constraintsByName.values(new NameKey(Definition.NameSpace.RELATION, name));
    }

    /** The OIDs of the constraints that DISABLE TRIGGER ALL has suspended for writes to a table. */
    public List<Integer> disabledOn(int tableOid) {
        AnnotationDef disabled =
                indexes.annotations == 0
                        ? null
                        : AnnotationDef.find(
                                this,
                                AnnotationDef.Kind.DISABLED_TRIGGERS,
                                Part.whole(tableOid),
                                "");
        return disabled == null
                ? List.of()
                : Arrays.stream(disabled.text().split(" ", -1)).map(Integer::valueOf).toList();
    }

    /** See {@link TriggerDef#on} for all of them. */
    List<TriggerDef> storedTriggersOn(int tableOid) {
        return indexes.triggersByTable.values(tableOid);
    }
}
