package dev.holdfast.exec.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.Names;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.table.Index;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.context.QueryContext;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a table for which a condition is true. Its columns are the table's, by id, and then
 * the row id. A condition that fixes an indexed key is answered from the index.
 */
public record Scan(TableDef table, Expr condition) implements Plan {
    public static Expr.Column rowId(TableDef table) {
        return new Expr.Column(table.width(), SqlType.INTEGER);
    }

    @Override
    public List<SqlType> types() {
        List<SqlType> types =
                new ArrayList<>(Collections.nCopies(table.width() + 1, SqlType.INTEGER));
        table.columns().forEach(column -> types.set(column.id(), column.type()));
        return types;
    }

    @Override
    public Operator open(QueryContext context, BitSet needed) {
        return prepare(context, needed).get();
    }

    @Override
    public Operator openFirst(QueryContext context, BitSet needed, long rows) {
        Plan paced =
                rows == Long.MAX_VALUE
                        ? null
                        : RowByRow.filtering(condition, rest -> new Scan(table, rest));
        return paced != null
                ? paced.open(context, needed)
                : new TableReader(this, context, needed).start(rows != Long.MAX_VALUE);
    }

    /**
     * Each call of the result starts over in the same buffers, with the context's snapshot and
     * parameters at that time.
     */
    public Supplier<Operator> prepare(QueryContext context, BitSet needed) {
        TableReader reader = new TableReader(this, context, needed);
        return () -> reader.start(false);
    }

    /**
     * Reads those of some visible rows that pass the condition. With each batch, the source's
     * buffer holds its ids.
     */
    Operator read(QueryContext context, BitSet needed, RowSource source) {
        TableReader reader = new TableReader(this, context, needed);
        return () -> reader.next(source);
    }

    @Override
    public Plan leading(Leading leading) {
        return LeadingScan.of(this, leading);
    }

    @Override
    public Plan where(Expr more) {
        return new Scan(table, Exprs.and(List.of(condition, more)));
    }

    @Override
    public List<Expr> expressions() {
        return List.of(condition);
    }

    @Override
    public double estimate(QueryContext context) {
        return new AccessPath(this, context).estimate();
    }

    @Override
    public @Nullable ColumnOrigin origin(int position) {
        return ColumnOrigin.of(table, position);
    }

    @Override
    public ExplainNode explain(Explainer explainer) {
        return explain(explainer, table.name());
    }

    public ExplainNode explain(Explainer explainer, String alias) {
        AccessPath path = new AccessPath(this, explainer.context());
        String unindexed = path.keyTerms().isEmpty() ? "Scan" : "Hash Lookup";
        return explainAccess(
                        explainer,
                        path.indexes().isEmpty() ? unindexed : "Index Lookup",
                        alias,
                        path.indexes())
                .condition("Key", path.keyTerms())
                .condition("Filter", List.of(path.remaining()));
    }

    /** A node that says how the table is read, without any condition. The alias may be empty. */
    public ExplainNode explainAccess(
            Explainer explainer, String method, String alias, List<Index> indexes) {
        String name = Names.quote(table.name());
        String qualifier = alias.isEmpty() ? name : Names.quote(alias);
        StringJoiner using = new StringJoiner(", ", " using ", "").setEmptyValue("");
        indexes.forEach(index -> using.add(Names.quote(indexName(index.id()))));

        String title = method + " on " + name + (qualifier.equals(name) ? "" : " " + qualifier);
        ExplainNode node = explainer.node(title + using, List.of());
        node.nameColumn(table.width(), qualifier + ".ctid");
        for (ColumnDef column : table.columns()) {
            node.nameColumn(column.id(), qualifier + "." + Names.quote(column.name()));
        }
        return node;
    }

    /** A foreign key's own index goes by the key's name. */
    private String indexName(int storeId) {
        for (IndexDef index : table.indexes()) {
            if (index.storeId() == storeId) {
                return index.name();
            }
        }
        for (ConstraintDef constraint : table.constraints()) {
            if (constraint.rule() instanceof Rule.ForeignKey key && key.storeId() == storeId) {
                return constraint.name();
            }
        }
        return "?";
    }

    /** Reads the condition's columns first, and the others only for the rows that pass. */
    private static final class TableReader {
        private final QueryContext context;
        private final Table stored;
        private final AccessPath path;
        private final @Nullable Selector selector;
        private final Batch tested;
        private final Batch output;
        private final @Nullable Vector rowIds;
        private final @Nullable Vector testedRowIds;

        TableReader(Scan scan, QueryContext context, BitSet needed) {
            TableDef table = scan.table;
            if (table.form().query() != null && !table.form().query().populated()) {
                throw SqlState.OBJECT_NOT_IN_PREREQUISITE_STATE
                        .error("materialized view \"" + table.name() + "\" has not been populated")
                        .withHint("Use the REFRESH MATERIALIZED VIEW command.");
            }
            this.context = context;
            this.stored = context.tables().stored(table);
            this.path = new AccessPath(scan, context);
            Expr condition = path.remaining();

            this.selector =
                    condition.equals(Expr.Constant.TRUE) ? null : new Selector(condition, context);
            this.tested = batchOf(table, condition.columns(), context.arena());
            this.output = batchOf(table, needed, context.arena());
            this.testedRowIds =
                    condition.columns().get(table.width())
                            ? context.arena().vector(SqlType.INTEGER)
                            : null;
            this.rowIds =
                    needed.get(table.width()) ? context.arena().vector(SqlType.INTEGER) : null;
        }

        Operator start(boolean fewWanted) {
            RowSource source = path.open(fewWanted);
            return () -> next(source);
        }

        private @Nullable Batch next(RowSource source) {
            for (int count = source.next(); count > 0; count = source.next()) {
                context.checkInterrupts();
                int[] rows = source.rows();
                int kept = selector == null ? count : keepPassing(selector, rows, count);
                if (kept > 0) {
                    return read(rows, kept, output, rowIds);
                }
            }
            return null;
        }

        private int keepPassing(Selector condition, int[] rows, int count) {
            int kept = condition.select(read(rows, count, tested, testedRowIds));
            for (int i = 0; i < kept; i++) {
                rows[i] = rows[condition.positions()[i]];
            }
            return kept;
        }

        private Batch read(int[] rows, int count, Batch into, @Nullable Vector ids) {
            // The stored table may have gained a column whose id is the row id's position.
            into.put(into.width() - 1, null);
            stored.read(context.tables().snapshot(), rows, count, into);
            if (ids != null) {
                into.put(into.width() - 1, ids.setInts(rows, count));
            }
            return into;
        }

        private static Batch batchOf(TableDef table, BitSet chosen, Arena arena) {
            Batch batch = new Batch(table.width() + 1);
            table.columns().stream()
                    .filter(column -> chosen.get(column.id()))
                    .forEach(column -> batch.put(column.id(), arena.vector(column.type())));
            return batch;
        }
    }
}
