package dev.holdfast.exec.catalog;

import dev.holdfast.catalog.expr.Comparison;
import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.system.SystemView;
import dev.holdfast.core.type.Layout;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.query.ColumnOrigin;
import dev.holdfast.exec.query.ExplainNode;
import dev.holdfast.exec.query.Explainer;
import dev.holdfast.exec.query.Exprs;
import dev.holdfast.exec.query.Filter;
import dev.holdfast.exec.query.Operator;
import dev.holdfast.exec.query.Plan;
import java.util.BitSet;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a computed relation, with its columns by id.
 *
 * @param catalogTypes whether columns are of the types oid and "char", and not of those that stand
 *     in for them
 * @param keyColumn with {@code key}, an integer column and the value that it must have. Clients
 *     read the catalog in correlated subqueries, which would otherwise take quadratic time.
 */
public record CatalogScan(SystemView view, boolean catalogTypes, int keyColumn, @Nullable Expr key)
        implements Plan {
    private static final List<SqlType> CATALOG_TYPES =
            Stream.of(SqlType.OID, SqlType.of(TypeKind.CODE))
                    .flatMap(type -> Stream.of(type, SqlType.arrayOf(type)))
                    .toList();

    public CatalogScan(SystemView view, boolean catalogTypes) {
        this(view, catalogTypes, 0, null);
    }

    @Override
    public List<SqlType> types() {
        return view.storedColumns().stream().map(this::typeOf).toList();
    }

    private SqlType typeOf(ColumnDef column) {
        int declared = view.declaredTypes().get(column.id());
        return !catalogTypes
                ? column.type()
                : CATALOG_TYPES.stream()
                        .filter(type -> type.oid() == declared)
                        .findFirst()
                        .orElse(column.type());
    }

    @Override
    public Plan where(Expr condition) {
        for (Expr term : key == null ? Exprs.conjuncts(condition) : List.<Expr>of()) {
            if (term instanceof Expr.Compare test && test.operator() == Comparison.EQUAL) {
                for (List<Expr> sides :
                        List.of(
                                List.of(test.left(), test.right()),
                                List.of(test.right(), test.left()))) {
                    if (sides.get(0) instanceof Expr.Column column
                            && column.type().layout() == Layout.INT32
                            && isArgument(sides.get(1))) {
                        return new Filter(
                                new CatalogScan(
                                        view, catalogTypes, column.position(), sides.get(1)),
                                condition);
                    }
                }
            }
        }
        return Exprs.filtered(this, condition);
    }

    private static boolean isArgument(Expr value) {
        return (value instanceof Expr.Cast cast && cast.operand().type().layout() == Layout.INT32
                        ? cast.operand()
                        : value)
                instanceof Expr.Parameter;
    }

    @Override
    public List<Expr> expressions() {
        return key == null ? List.of() : List.of(key);
    }

    @Override
    public @Nullable ColumnOrigin origin(int position) {
        if (!catalogTypes) {
            return null;
        }
        ColumnDef column = view.storedColumns().get(position);
        int place = Math.max(view.order().indexOf(position), view.exactOrder().indexOf(position));
        return new ColumnOrigin(
                TableDef.empty(view.oid(), view.qualifiedName()),
                new ColumnDef(place, column.name(), column.type(), null, ColumnDef.Identity.NONE),
                false);
    }

    @Override
    public Operator open(QueryContext context, BitSet needed) {
        Rows all = rows(context);
        Iterator<Row> remaining =
                (key == null ? all.list() : all.with(keyColumn, context.valueOf(key))).iterator();
        int[] columns = needed.stream().toArray();
        Batch batch = new Batch(view.storedColumns().size());
        for (int column : columns) {
            batch.put(column, context.arena().vector(typeOf(view.storedColumns().get(column))));
        }
        return () -> {
            int size = 0;
            for (; size < Batch.DEFAULT_ROWS && remaining.hasNext(); size++) {
                Row row = remaining.next();
                for (int column : columns) {
                    batch.column(column).reserve(size + 1).set(size, row.get(column));
                }
            }
            return size == 0 ? null : batch.resize(size);
        };
    }

    @Override
    public double estimate(QueryContext context) {
        return key != null ? 1 : Math.max(1, rows(context).list().size());
    }

    @Override
    public ExplainNode explain(Explainer explainer) {
        return explainer
                .node("Catalog scan of " + view.name(), inputs())
                .withColumns(view.storedColumns().stream().map(ColumnDef::name).toList());
    }

    private Rows rows(QueryContext context) {
        return context.subqueries()
                .once(
                        view.qualifiedName(),
                        Rows.class,
                        statement -> RowCache.rows(view, statement));
    }
}
