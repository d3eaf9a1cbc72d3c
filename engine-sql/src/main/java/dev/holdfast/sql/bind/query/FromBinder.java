package dev.holdfast.sql.bind.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Part;
import dev.holdfast.catalog.schema.PartitionTree;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.catalog.CatalogScan;
import dev.holdfast.exec.query.Exprs;
import dev.holdfast.exec.query.LockRows;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.Project;
import dev.holdfast.exec.query.Scan;
import dev.holdfast.exec.query.Values;
import dev.holdfast.exec.query.WorkTable;
import dev.holdfast.exec.query.join.FromClause;
import dev.holdfast.exec.query.join.JoinKind;
import dev.holdfast.exec.query.join.Relation;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.bind.expr.ExpressionBinder;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.bind.scope.DependencyCollector;
import dev.holdfast.sql.bind.scope.Scope;
import dev.holdfast.sql.bind.scope.TableOid;
import dev.holdfast.sql.bind.scope.WholeRow;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Binds a FROM clause. Each item's columns follow those of the items before it. */
final class FromBinder {
    /** An item or a join, the names that it brings into scope, and its aliases. */
    record FromNode(Relation relation, List<Scope.Field> fields, List<String> aliases) {}

    private final BindContext binding;
    private final SourceBinder sources;
    private final List<SqlType> types = new ArrayList<>();
    private final List<FromItem> items = new ArrayList<>();

    /** The columns that an outer join may fill with NULL. */
    private final BitSet nullable = new BitSet();

    private @Nullable FromNode whole;

    /** Whether the item that is being bound is on a side of an outer join that may have no row. */
    private boolean optional;

    FromBinder(BindContext binding) {
        this.binding = binding;
        this.sources = new SourceBinder(binding);
    }

    void add(QuerySyntax.Source source) {
        add(source, false, null);
    }

    /** Joins an item to all those before it. */
    void add(QuerySyntax.Source source, boolean keepsRight, @Nullable Syntax on) {
        FromNode node = bind(source, fields());
        QuerySyntax.JoinSource syntax =
                new QuerySyntax.JoinSource(source, source, false, keepsRight, on, List.of(), false);
        whole = whole == null ? node : join(whole, node, syntax);
    }

    /** Starts the clause with the table that a statement changes. */
    void addTarget(TableDef table, @Nullable String alias) {
        whole =
                place(
                        sources.target(table),
                        alias == null ? null : new QuerySyntax.Alias(alias, List.of()));
    }

    int width() {
        return types.size();
    }

    List<FromItem> items() {
        return items;
    }

    QueryScope scope(String clause) {
        return new QueryScope(clause, fields(), binding);
    }

    Plan plan(@Nullable Syntax where) {
        Expr condition = new ExpressionBinder(binding, scope("WHERE")).where(where);
        return whole == null
                ? Values.ONE_EMPTY_ROW.where(condition)
                : FromClause.of(whole.relation, types, condition);
    }

    List<LockRows.Target> locks(QuerySyntax.Locking locking) {
        for (String name : locking.tables()) {
            if (items.stream().noneMatch(item -> item.leaf().alias().equals(name))) {
                throw SqlState.UNDEFINED_TABLE
                        .error(
                                "relation \""
                                        + name
                                        + "\" in "
                                        + locking.clause()
                                        + " clause not found in FROM clause")
                        .withName(name);
            }
        }
        return items.stream()
                .filter(
                        item ->
                                locking.tables().isEmpty()
                                        ? item.stored()
                                        : locking.tables().contains(item.leaf().alias()))
                .map(item -> lock(item, locking))
                .toList();
    }

    private LockRows.Target lock(FromItem item, QuerySyntax.Locking locking) {
        TableDef table = item.table();
        if (table == null) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    locking.clause()
                            + " on \""
                            + item.leaf().alias()
                            + "\", which is not a table, is not supported");
        }
        if (table.form().query() != null) {
            throw SqlState.WRONG_OBJECT_TYPE.error(
                    "cannot lock rows in materialized view \"" + table.name() + "\"");
        }
        if (nullable.get(item.leaf().offset())) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    locking.clause() + " cannot be applied to the nullable side of an outer join");
        }
        return new LockRows.Target(
                new PartitionTree(binding.catalog()).rootOf(table),
                item.leaf().offset() + table.width(),
                locking.lock(),
                locking.noWait()
                        ? LockRows.Wait.NOWAIT
                        : locking.skipLocked() ? LockRows.Wait.SKIP_LOCKED : LockRows.Wait.WAIT);
    }

    private List<Scope.Field> fields() {
        return whole == null ? List.of() : whole.fields;
    }

    private FromNode bind(QuerySyntax.Source source, List<Scope.Field> before) {
        if (source instanceof QuerySyntax.TableSource table) {
            return place(sources.named(table.name()), table.alias());
        }
        if (source instanceof QuerySyntax.QuerySource query) {
            return place(
                    sources.subquery(query, new QueryScope("FROM", before, binding)),
                    query.alias());
        }
        if (source instanceof QuerySyntax.FunctionSource function) {
            FunctionSourceBinder binder =
                    new FunctionSourceBinder(
                            function,
                            new QueryScope("functions in FROM", before, binding),
                            binding);
            SourceBinder.Rows rows = binder.bind();
            return place(rows, function.alias(), binder.wholeRow(rows));
        }
        if (source instanceof QuerySyntax.AliasedJoin aliased) {
            return rename(bind(aliased.join(), before), aliased.alias());
        }
        QuerySyntax.JoinSource join = (QuerySyntax.JoinSource) source;
        boolean enclosing = optional;
        optional = enclosing || join.keepsRight();
        FromNode left = bind(join.left(), before);
        optional = enclosing || join.keepsLeft();
        FromNode right = bind(join.right(), concat(before, left.fields));
        optional = enclosing;
        return join(left, right, join);
    }

    private FromNode place(SourceBinder.Rows rows, QuerySyntax.@Nullable Alias alias) {
        return place(rows, alias, -1);
    }

    /** {@code wholeRow} is the column that holds the item's whole row, if one does. */
    private FromNode place(
            SourceBinder.Rows rows, QuerySyntax.@Nullable Alias alias, int wholeRow) {
        DependencyCollector dependencies = binding.dependencies();
        binding.complexity().deepen(1);
        String name = alias == null ? rows.name() : alias.name();
        List<String> names = FromItem.renamed("table", rows.names(), alias);
        Plan plan = optional && rows.table() == null ? withPresence(rows.plan()) : rows.plan();
        Relation.Leaf leaf = new Relation.Leaf(plan, types.size(), rows.arguments(), name);
        types.addAll(plan.types());
        // The last column of a table's scan is the row's id.
        Expr presence =
                optional ? new Expr.Column(types.size() - 1, types.get(types.size() - 1)) : null;
        Expr value =
                wholeRow < 0
                        ? null
                        : new Expr.Column(leaf.offset() + wholeRow, plan.types().get(wholeRow));
        WholeRow row = new WholeRow(rows.table(), presence, value);
        List<Scope.Field> fields = new ArrayList<>();
        for (int position : rows.positions()) {
            Expr column =
                    new Expr.Column(leaf.offset() + position, types.get(leaf.offset() + position));
            fields.add(new Scope.Field(name, names.get(fields.size()), column).in(row));
            if (rows.table() != null && binding.environment().view() == null) {
                dependencies.declare(column, Part.column(rows.table().oid(), position));
                // An alias list goes by position, so dropping one of its columns would shift the
                // rest.
                if (alias != null && fields.size() <= alias.columns().size()) {
                    dependencies.use(column);
                }
            }
        }
        WorkTable work = WorkTable.of(plan);
        for (int i = work == null ? fields.size() : work.ownColumns(); i < fields.size(); i++) {
            fields.set(i, fields.get(i).as(Scope.Field.Kind.HIDDEN));
        }
        if (rows.table() != null && !names.contains("ctid")) {
            fields.add(
                    new Scope.Field(
                                    name,
                                    "ctid",
                                    Exprs.shift(Scan.rowId(rows.table()), leaf.offset()))
                            .as(Scope.Field.Kind.ROW_ID));
        }
        if (rows.table() != null && !names.contains(TableOid.NAME)) {
            fields.add(
                    TableOid.field(name, rows.table(), leaf.offset(), presence, binding.catalog()));
        }
        if (rows.plan() instanceof CatalogScan scan && !names.contains(TableOid.NAME)) {
            fields.add(
                    TableOid.field(
                            name, new Expr.Constant(SqlType.INTEGER, scan.view().oid()), presence));
        }
        items.add(new FromItem(leaf, fields, rows.table(), rows.stored()));
        // Tables of one name in two schemas may stand side by side.
        String identity =
                alias == null && rows.table() != null
                        ? rows.table().qualifiedName().schema() + "\0" + name
                        : name;
        return new FromNode(
                leaf,
                fields,
                alias == null && rows.name().equals("unnamed_subquery")
                        ? List.of()
                        : List.of(identity));
    }

    /**
     * Adds a column that is never NULL, to tell a row of NULLs from no row. It costs nothing unless
     * it is read.
     */
    private static Plan withPresence(Plan plan) {
        return Project.of(plan, concat(Exprs.columnsOf(plan.types()), List.of(Expr.Constant.TRUE)));
    }

    private FromNode rename(FromNode join, QuerySyntax.Alias alias) {
        WholeRow row = optional ? WholeRow.ofJoin(join.fields) : new WholeRow(null, null);
        List<Scope.Field> shown = new Scope.Columns("FROM", join.fields).under(List.of());
        List<String> names =
                FromItem.renamed(
                        "join expression", shown.stream().map(Scope.Field::name).toList(), alias);
        List<Scope.Field> fields = new ArrayList<>();
        for (int i = 0; i < shown.size(); i++) {
            fields.add(new Scope.Field(alias.name(), names.get(i), shown.get(i).value()).in(row));
        }
        return new FromNode(join.relation, fields, List.of(alias.name()));
    }

    private FromNode join(FromNode left, FromNode right, QuerySyntax.JoinSource syntax) {
        left.aliases.forEach(
                first -> right.aliases.forEach(second -> requireDistinct(first, second)));
        JoinKind kind = JoinKind.keeping(syntax.keepsLeft(), syntax.keepsRight());
        if (kind.keepsRight() && right.relation.requires().intersects(left.relation.columns())) {
            throw SqlState.INVALID_COLUMN_REFERENCE
                    .error("invalid reference to FROM-clause entry")
                    .withDetail(
                            "The combining JOIN type must be INNER or LEFT for a LATERAL reference.");
        }
        if (kind.keepsLeft()) {
            nullable.or(right.relation.columns());
        }
        if (kind.keepsRight()) {
            nullable.or(left.relation.columns());
        }
        UsingColumns merged = UsingColumns.of(left.fields, right.fields, syntax, binding);
        Expr condition =
                syntax.on() == null
                        ? merged.condition()
                        : new ExpressionBinder(
                                        binding,
                                        new QueryScope("JOIN/ON", merged.fields(), binding))
                                .condition(syntax.on());
        return new FromNode(
                new Relation.Pair(kind, left.relation, right.relation, condition),
                merged.fields(),
                concat(left.aliases, right.aliases));
    }

    private static void requireDistinct(String first, String second) {
        String name = first.substring(first.indexOf('\0') + 1);
        if (first.equals(second)
                || name.equals(second)
                || first.equals(second.substring(second.indexOf('\0') + 1))) {
            throw SqlState.DUPLICATE_ALIAS.error(
                    "table name \"" + name + "\" specified more than once");
        }
    }

    private static <T> List<T> concat(List<T> first, List<T> second) {
        return Stream.concat(first.stream(), second.stream()).toList();
    }
}
