package dev.holdfast.sql.ddl.table;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.expr.RoutineReference;
import dev.holdfast.catalog.schema.AnnotationDef;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.Part;
import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.ddl.AnnotationEditor;
import dev.holdfast.exec.ddl.DdlContext;
import dev.holdfast.exec.expr.function.RowFunctions;
import dev.holdfast.sql.ast.ConstraintSyntax;
import dev.holdfast.sql.ast.SchemaSyntax;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.bind.expr.Coercions;
import dev.holdfast.sql.bind.expr.ExpressionBinder;
import dev.holdfast.sql.bind.expr.PostgresNames;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.bind.scope.Scope;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Adds indexes to a table's definition. */
public record IndexBuilder(BindContext binding, DdlContext context) {
    private static final int MAX_KEY_COLUMNS = 32;

    /** The methods that serve equality on whole values, as a stored index does. */
    private static final Set<String> STORED_METHODS = Set.of("btree", "hash");

    private static final Set<String> OTHER_METHODS = Set.of("gist", "spgist", "gin", "brin");
    private static final Set<SqlState> MISSING =
            Set.of(
                    SqlState.UNDEFINED_FUNCTION,
                    SqlState.UNDEFINED_OBJECT,
                    SqlState.FEATURE_NOT_SUPPORTED);

    /**
     * Null for a search index over what only PostgreSQL has, such as {@code to_tsvector}: it
     * carries no rule.
     */
    public @Nullable TableDef addIfExpressible(TableDef table, SchemaSyntax.CreateIndex create) {
        try {
            return add(table, create);
        } catch (SqlException e) {
            if (create.unique()
                    || (binding.isExact() && !runsInPostgres(e))
                    || !OTHER_METHODS.contains(create.method())
                    || !(MISSING.contains(e.state())
                            || (e.state() == SqlState.INVALID_OBJECT_DEFINITION
                                    && preparesText(table, create)))) {
                throw e;
            }
            binding.notice("the index is not kept: " + e.getMessage());
            if (create.name() != null) {
                new AnnotationEditor(context)
                        .set(
                                AnnotationDef.Kind.SKIPPED_INDEX,
                                Part.whole(table.oid()),
                                create.name(),
                                "");
            }
            return null;
        }
    }

    /**
     * The first release lacked these functions, and so passed over even an index that is not
     * immutable.
     */
    private boolean preparesText(TableDef table, SchemaSyntax.CreateIndex create) {
        ExpressionBinder binder =
                new ExpressionBinder(binding, Scope.of("index expressions", table, null));
        return create.terms().stream()
                .anyMatch(
                        term ->
                                binder.bind(term.value())
                                        .contains(
                                                node ->
                                                        node instanceof Expr.Call call
                                                                && call.function()
                                                                        .name()
                                                                        .matches(
                                                                                "to_tsvector|unaccent")));
    }

    private TableDef add(TableDef table, SchemaSyntax.CreateIndex create) {
        IndexDef.Shape shape =
                shape(
                        table,
                        create.method(),
                        create.terms(),
                        create.included(),
                        create.predicate());
        if (create.unique()) {
            requireEnforceable(shape);
        }
        String name =
                create.name() != null
                        ? create.name()
                        : ConstraintNames.free(
                                context.catalog(),
                                table,
                                nameParts(context.catalog(), table, shape),
                                "idx");
        int oid = context.nextOid();
        List<Expr> terms = shape.terms().stream().map(IndexDef.Term::value).distinct().toList();
        HiddenColumns.Key key =
                create.unique()
                        ? new HiddenColumns(context).keyOf(table, oid, terms, shape.predicate())
                        : new HiddenColumns.Key(table, storedColumns(shape));
        List<Integer> columns = key.columns();
        requireComparable(key.table(), columns);
        return key.table()
                .plus(
                        new IndexDef(
                                oid,
                                name,
                                columns,
                                create.unique(),
                                create.unique() && create.nullsNotDistinct(),
                                create.unique() ? oid : storedIndexOn(table, columns, oid),
                                shape));
    }

    public IndexDef.Shape shape(
            TableDef table,
            String method,
            List<SchemaSyntax.IndexTerm> written,
            List<String> included,
            @Nullable Syntax predicate) {
        requireKeyWidth(written.size());
        if (!STORED_METHODS.contains(method) && !OTHER_METHODS.contains(method)) {
            throw SqlState.UNDEFINED_OBJECT.error(
                    "access method \"" + method + "\" does not exist");
        }
        ExpressionBinder binder =
                new ExpressionBinder(binding, Scope.of("index expressions", table, null));
        List<IndexDef.Term> terms = new ArrayList<>();
        for (SchemaSyntax.IndexTerm term : written) {
            Expr value = new Coercions(binding).known(binder.bind(term.value()));
            terms.add(new IndexDef.Term(immutable(value), term.options()));
        }
        return new IndexDef.Shape(
                method,
                List.copyOf(terms),
                columnIds(table, included),
                predicate == null ? null : immutable(binder.condition(predicate)));
    }

    /** The index behind a UNIQUE or PRIMARY KEY constraint. */
    IndexDef forKey(TableDef table, String name, ConstraintSyntax.Key key) {
        List<Integer> columns = columnIds(table, key.columns());
        requireComparable(table, columns);
        int oid = context.nextOid();
        return new IndexDef(
                oid,
                name,
                columns,
                true,
                key.nullsNotDistinct(),
                oid,
                new IndexDef.Shape(
                        IndexDef.Shape.DEFAULT_METHOD,
                        columns.stream()
                                .map(id -> new IndexDef.Term(table.column(id).reference(), ""))
                                .toList(),
                        columnIds(table, key.included()),
                        null));
    }

    static List<Integer> columnIds(TableDef table, List<String> names) {
        requireKeyWidth(names.size());
        return names.stream().map(name -> table.column(name).id()).toList();
    }

    /** The stored index that already serves look-ups on these columns, or else {@code unusedId}. */
    static int storedIndexOn(TableDef table, List<Integer> columns, int unusedId) {
        return table.storedIndexes().entrySet().stream()
                .filter(
                        stored ->
                                stored.getValue().columns().equals(columns)
                                        && stored.getValue().nullable().isEmpty()
                                        && stored.getValue().isEquality())
                .map(Map.Entry::getKey)
                .findFirst()
                .orElse(unusedId);
    }

    private static List<Integer> storedColumns(IndexDef.Shape shape) {
        boolean plain =
                STORED_METHODS.contains(shape.method())
                        && shape.predicate() == null
                        && shape.terms().stream()
                                .allMatch(term -> term.value() instanceof Expr.Column);
        return plain
                ? shape.terms().stream()
                        .map(term -> ((Expr.Column) term.value()).position())
                        .distinct()
                        .toList()
                : List.of();
    }

    private static void requireEnforceable(IndexDef.Shape shape) {
        if (!shape.method().equals(IndexDef.Shape.DEFAULT_METHOD)) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "access method \"" + shape.method() + "\" does not support unique indexes");
        }
    }

    static List<String> nameParts(Catalog catalog, TableDef table, IndexDef.Shape shape) {
        return Stream.concat(
                        shape.terms().stream().map(term -> namePart(catalog, table, term.value())),
                        table.columnNames(shape.included()).stream())
                .toList();
    }

    private static String namePart(Catalog catalog, TableDef table, Expr term) {
        if (term instanceof Expr.Column column) {
            return table.column(column.position()).name();
        }
        if (RowFunctions.isField(term)) {
            return RowFunctions.fieldName(term);
        }
        return term instanceof Expr.Call call
                        && Character.isLetter(call.function().name().charAt(0))
                ? (RoutineReference.isCall(call)
                        ? RoutineDef.calledBy(call, catalog).name()
                        : call.function().name())
                : "expr";
    }

    public static Expr immutable(Expr expr) {
        if (!Immutability.holds(expr)) {
            throw SqlState.INVALID_OBJECT_DEFINITION.error(
                    "functions in an index must be marked IMMUTABLE");
        }
        return ColumnBuilder.storable(expr);
    }

    private static void requireKeyWidth(int columns) {
        if (columns > MAX_KEY_COLUMNS) {
            throw SqlState.TOO_MANY_COLUMNS.error(
                    "cannot use more than " + MAX_KEY_COLUMNS + " columns in a key");
        }
    }

    public static void requireComparable(TableDef table, List<Integer> columns) {
        for (SqlType type : table.columnTypes(columns)) {
            if (!type.isComparable()) {
                throw SqlState.UNDEFINED_OBJECT
                        .error(
                                "data type "
                                        + type
                                        + " has no default operator class for access method \"btree\"")
                        .withHint("Its values cannot be compared, so they cannot be a key.");
            }
        }
    }

    private static boolean runsInPostgres(SqlException error) {
        return error.state() == SqlState.FEATURE_NOT_SUPPORTED
                || (error.state() == SqlState.UNDEFINED_FUNCTION
                        && PostgresNames.isLackingFunction(error.name()));
    }
}
