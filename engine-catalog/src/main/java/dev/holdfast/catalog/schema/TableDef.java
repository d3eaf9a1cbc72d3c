package dev.holdfast.catalog.schema;

import dev.holdfast.core.codec.ByteWriter;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.table.IndexKey;
import dev.holdfast.core.type.Composite;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.UserType;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A table.
 *
 * @param storeId the stored table that holds its rows
 * @param width one more than the highest column id that it ever had
 * @param storedColumns by id, with the hidden ones
 * @param constraints in the order of their declaration
 */
public record TableDef(
        int oid,
        QualifiedName qualifiedName,
        int storeId,
        int width,
        List<ColumnDef> storedColumns,
        List<ConstraintDef> constraints,
        List<IndexDef> indexes,
        TableForm form)
        implements Definition {
    /** A plain table. */
    public TableDef(
            int oid,
            QualifiedName qualifiedName,
            int storeId,
            int width,
            List<ColumnDef> storedColumns,
            List<ConstraintDef> constraints,
            List<IndexDef> indexes) {
        this(
                oid,
                qualifiedName,
                storeId,
                width,
                storedColumns,
                constraints,
                indexes,
                TableForm.PLAIN);
    }

    public static TableDef empty(int oid, QualifiedName name) {
        return new TableDef(oid, name, oid, 0, List.of(), List.of(), List.of(), TableForm.PLAIN);
    }

    @Override
    public List<QualifiedName> claimedNames() {
        return Stream.concat(
                        Stream.of(name()),
                        indexes.stream().filter(index -> !carries(index.oid())).map(IndexDef::name))
                .map(qualifiedName::sibling)
                .toList();
    }

    @Override
    public String kindName() {
        return form.query() == null ? "table" : "materialized view";
    }

    @Override
    public char kindCode() {
        return form.isPlain() ? 'r' : 'T';
    }

    @Override
    public void writeTo(ByteWriter out) {
        TableCodec.write(this, out);
    }

    @Override
    public List<Dependency> dependencies() {
        return TableParts.dependencies(this);
    }

    @Override
    public TableDef without(Part part) {
        return TableParts.without(this, part);
    }

    @Override
    public String describe(Part part) {
        return TableParts.describe(this, part);
    }

    /** The type of its whole rows. */
    public SqlType rowType() {
        return SqlType.of(
                new Composite(
                        new UserType(oid, qualifiedName.toSql()),
                        columns().stream()
                                .map(column -> new Composite.Field(column.name(), column.type()))
                                .toList()));
    }

    public boolean isPartitioned() {
        return form.key() != null;
    }

    public boolean isPartition() {
        return form.parent() != null;
    }

    /**
     * Whether it is a {@link PartitionTree#window}, which is for writing rows and is in no catalog.
     */
    public boolean isWindow() {
        return form.window() != 0;
    }

    /** Its OID, or for a window that of the partition. */
    public int namedOid() {
        return isWindow() ? form.window() : oid;
    }

    /** Whether a constraint or an index is one of its partitions', which it only enforces. */
    public boolean carries(int partOid) {
        return form.key() != null && form.carried().contains(partOid);
    }

    /** The table as users know it, without what it {@link #carries}. */
    public TableDef declared() {
        TableDef table = this;
        for (int carried : form.carried()) {
            table = table.without(Part.constraint(oid, carried)).without(Part.index(oid, carried));
        }
        return form.carried().isEmpty() ? this : table.withForm(form.withCarried(Set.of()));
    }

    public TableDef withForm(TableForm other) {
        return new TableDef(
                oid, qualifiedName, storeId, width, storedColumns, constraints, indexes, other);
    }

    public boolean isSystem() {
        return qualifiedName.schema().equals(QualifiedName.SYSTEM);
    }

    /** The columns that statements see. */
    public List<ColumnDef> columns() {
        return first(storedColumns, ColumnDef::isHidden) == null
                ? storedColumns
                : storedColumns.stream().filter(column -> !column.isHidden()).toList();
    }

    /** The columns that a statement may give values to. */
    public List<ColumnDef> writableColumns() {
        return first(storedColumns, ColumnDef::isGenerated) == null
                ? storedColumns
                : storedColumns.stream().filter(column -> !column.isGenerated()).toList();
    }

    /** Those of a rule's columns that an error shows, which is all but the one for its WHERE. */
    public List<Integer> shown(List<Integer> ids) {
        List<Integer> shown = new ArrayList<>(ids);
        shown.removeIf(id -> column(id).isGuard());
        return Collections.unmodifiableList(shown);
    }

    public ColumnDef column(int id) {
        // Until a column is dropped, ids are positions.
        if (id < storedColumns.size() && storedColumns.get(id).id() == id) {
            return storedColumns.get(id);
        }
        return Objects.requireNonNull(first(storedColumns, column -> column.id() == id));
    }

    public @Nullable ColumnDef findColumn(String name) {
        return first(storedColumns, column -> !column.isHidden() && column.name().equals(name));
    }

    public ColumnDef column(String name) {
        ColumnDef column = findColumn(name);
        if (column == null) {
            throw SqlState.UNDEFINED_COLUMN
                    .error("column \"" + name + "\" of relation \"" + name() + "\" does not exist")
                    .withName(name);
        }
        return column;
    }

    public List<String> columnNames(List<Integer> ids) {
        String[] names = new String[ids.size()];
        for (int i = 0; i < names.length; i++) {
            names[i] = column(ids.get(i)).name();
        }
        return List.of(names);
    }

    public List<SqlType> columnTypes(List<Integer> ids) {
        return ids.stream().map(id -> column(id).type()).toList();
    }

    public IndexDef index(int indexOid) {
        return Objects.requireNonNull(first(indexes, index -> index.oid() == indexOid));
    }

    public ConstraintDef constraint(int constraintOid) {
        return Objects.requireNonNull(
                first(constraints, constraint -> constraint.oid() == constraintOid));
    }

    public @Nullable IndexDef findIndex(String name) {
        return first(indexes, index -> index.name().equals(name) && !carries(index.oid()));
    }

    public @Nullable ConstraintDef findConstraint(String name) {
        return first(
                constraints,
                constraint -> constraint.name().equals(name) && !carries(constraint.oid()));
    }

    public @Nullable ConstraintDef notNull(int columnId) {
        return first(
                constraints,
                constraint ->
                        constraint.rule() instanceof Rule.NotNull rule
                                && rule.column() == columnId);
    }

    public Rule.@Nullable Key primaryKey() {
        ConstraintDef primary =
                first(
                        constraints,
                        constraint ->
                                constraint.rule() instanceof Rule.Key key
                                        && key.primary()
                                        && !carries(constraint.oid()));
        return primary == null ? null : (Rule.Key) primary.rule();
    }

    /** The UNIQUE or PRIMARY KEY constraint that an index enforces. */
    public @Nullable ConstraintDef constraintOf(IndexDef index) {
        return first(
                constraints,
                constraint ->
                        constraint.rule() instanceof Rule.Key key && key.indexOid() == index.oid());
    }

    /** The stored indexes that the table needs, by id. */
    public Map<Integer, IndexKey> storedIndexes() {
        Map<Integer, IndexKey> stored = new TreeMap<>();
        indexes.stream()
                .filter(IndexDef::isStored)
                .forEach(index -> stored.putIfAbsent(index.storeId(), index.key()));
        for (ConstraintDef constraint : constraints) {
            if (constraint.rule() instanceof Rule.ForeignKey reference) {
                stored.putIfAbsent(reference.storeId(), reference.key());
            }
        }
        return stored;
    }

    /** {@code replaced} includes the hidden columns. */
    public TableDef withColumns(List<ColumnDef> replaced) {
        int newWidth =
                Math.max(width, replaced.stream().mapToInt(ColumnDef::id).max().orElse(-1) + 1);
        return new TableDef(
                oid,
                qualifiedName,
                storeId,
                newWidth,
                List.copyOf(replaced),
                constraints,
                indexes,
                form);
    }

    public TableDef withConstraints(List<ConstraintDef> replaced) {
        return new TableDef(
                oid,
                qualifiedName,
                storeId,
                width,
                storedColumns,
                List.copyOf(replaced),
                indexes,
                form);
    }

    public TableDef withIndexes(List<IndexDef> replaced) {
        return new TableDef(
                oid,
                qualifiedName,
                storeId,
                width,
                storedColumns,
                constraints,
                List.copyOf(replaced),
                form);
    }

    /** The same table over another stored one, which starts empty. */
    public TableDef withStore(int otherStoreId) {
        return new TableDef(
                oid, qualifiedName, otherStoreId, width, storedColumns, constraints, indexes, form);
    }

    public TableDef withName(QualifiedName other) {
        return new TableDef(oid, other, storeId, width, storedColumns, constraints, indexes, form);
    }

    /** The table with the column of the same id replaced. */
    public TableDef with(ColumnDef column) {
        return withColumns(
                storedColumns.stream().map(old -> old.id() == column.id() ? column : old).toList());
    }

    public TableDef with(ConstraintDef constraint) {
        return withConstraints(
                constraints.stream()
                        .map(old -> old.oid() == constraint.oid() ? constraint : old)
                        .toList());
    }

    public TableDef with(IndexDef index) {
        return withIndexes(
                indexes.stream().map(old -> old.oid() == index.oid() ? index : old).toList());
    }

    public TableDef plus(ColumnDef column) {
        return withColumns(plus(storedColumns, column));
    }

    public TableDef plus(ConstraintDef constraint) {
        return withConstraints(plus(constraints, constraint));
    }

    public TableDef plus(IndexDef index) {
        return withIndexes(plus(indexes, index));
    }

    private static <T> List<T> plus(List<T> list, T last) {
        return Stream.concat(list.stream(), Stream.of(last)).toList();
    }

    private static <T> @Nullable T first(List<T> list, Predicate<T> test) {
        for (T element : list) {
            if (test.test(element)) {
                return element;
            }
        }
        return null;
    }
}
