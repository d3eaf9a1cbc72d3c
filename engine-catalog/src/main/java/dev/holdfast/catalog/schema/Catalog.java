package dev.holdfast.catalog.schema;

import dev.holdfast.catalog.expr.FunctionRegistry;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * All definitions at one moment. It is immutable, so its identity serves as the schema's version.
 */
public final class Catalog {
    /** A foreign key, with the table that has it. */
    public record Reference(TableDef child, ConstraintDef constraint, Rule.ForeignKey key) {}

    /** A name in full, which is also what a transaction locks to take it. */
    public record NameKey(Definition.NameSpace space, QualifiedName name) {}

    private final FunctionRegistry functions;
    private final Map<Integer, Definition> byOid;
    private final Map<NameKey, Definition> byName = new HashMap<>();
    private final Map<Integer, List<Reference>> referencesByParent = new HashMap<>();
    private final List<AssertionDef> assertions;

    /** By OID, the committed versions of the tables that have a provisional one. */
    private final Map<Integer, Optional<Definition>> committed;

    public Catalog(Collection<? extends Definition> definitions, FunctionRegistry builtIns) {
        this(definitions, builtIns, Map.of());
    }

    private Catalog(
            Collection<? extends Definition> definitions,
            FunctionRegistry builtIns,
            Map<Integer, Optional<Definition>> committed) {
        this.functions = builtIns;
        this.committed = committed;
        this.byOid = new TreeMap<>();
        definitions.forEach(definition -> byOid.put(definition.oid(), definition));
        for (Definition definition : byOid.values()) {
            for (QualifiedName name : definition.claimedNames()) {
                byName.put(new NameKey(definition.nameSpace(), name), definition);
            }
            if (definition instanceof TableDef table) {
                for (ConstraintDef constraint : table.constraints()) {
                    if (constraint.rule() instanceof Rule.ForeignKey key) {
                        referencesByParent
                                .computeIfAbsent(key.parentOid(), parent -> new ArrayList<>())
                                .add(new Reference(table, constraint, key));
                    }
                }
            }
        }
        this.assertions = all(AssertionDef.class);
        for (List<Reference> references : referencesByParent.values()) {
            references.sort(Comparator.comparingInt(reference -> reference.constraint().oid()));
        }
    }

    /** This catalog with some definitions replaced, and those that are empty removed. */
    public Catalog with(Map<Integer, Optional<Definition>> changes) {
        Map<Integer, Definition> changed = new HashMap<>(byOid);
        changes.forEach(
                (oid, definition) -> changed.compute(oid, (key, old) -> definition.orElse(null)));
        Map<Integer, Optional<Definition>> stillProvisional = new HashMap<>(committed);
        stillProvisional.keySet().removeAll(changes.keySet());
        return new Catalog(changed.values(), functions, stillProvisional);
    }

    /** This catalog with a version of a table that writers must obey, but that is not committed. */
    public Catalog withProvisional(TableDef table) {
        Map<Integer, Definition> changed = new HashMap<>(byOid);
        Map<Integer, Optional<Definition>> versions = new HashMap<>(committed);
        versions.putIfAbsent(table.oid(), Optional.ofNullable(changed.put(table.oid(), table)));
        return new Catalog(changed.values(), functions, versions);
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

    /** Every function that a statement bound against this catalog can call. */
    public FunctionRegistry functions() {
        return functions;
    }

    /** In the order of their creation. */
    public Collection<Definition> definitions() {
        return Collections.unmodifiableCollection(byOid.values());
    }

    public <T extends Definition> List<T> all(Class<T> kind) {
        return byOid.values().stream().filter(kind::isInstance).map(kind::cast).toList();
    }

    public @Nullable Definition find(int oid) {
        return byOid.get(oid);
    }

    /** What has the name. For the name of an index that is its table. */
    public @Nullable Definition find(QualifiedName name) {
        return find(Definition.NameSpace.RELATION, name);
    }

    public @Nullable Definition find(Definition.NameSpace space, QualifiedName name) {
        return byName.get(new NameKey(space, name));
    }

    public Definition get(int oid) {
        return Objects.requireNonNull(byOid.get(oid));
    }

    /** Every dependency among the definitions. */
    public List<Dependency> dependencies() {
        return byOid.values().stream()
                .flatMap(definition -> dependenciesOf(definition).stream())
                .toList();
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

    /** Every statement asks for these, so they are kept at hand. */
    public List<AssertionDef> assertions() {
        return assertions;
    }

    public TableDef table(int oid) {
        return (TableDef) Objects.requireNonNull(byOid.get(oid));
    }

    /** The foreign keys that point at a table, in the order of their creation. */
    public List<Reference> referencesTo(int parentOid) {
        return Collections.unmodifiableList(referencesByParent.getOrDefault(parentOid, List.of()));
    }

    /** Whether a sequence is that of an identity column. */
    public boolean isIdentity(SequenceDef sequence) {
        SequenceDef.Owner owner = sequence.owner();
        ColumnDef column = owner == null ? null : table(owner.tableOid()).column(owner.column());
        return column != null
                && column.identity() != ColumnDef.Identity.NONE
                && Objects.equals(column.sequenceOid(), sequence.oid());
    }

    public @Nullable TableDef tableOfConstraint(int constraintOid) {
        return all(TableDef.class).stream()
                .filter(
                        table ->
                                table.constraints().stream()
                                        .anyMatch(constraint -> constraint.oid() == constraintOid))
                .findFirst()
                .orElse(null);
    }
}
