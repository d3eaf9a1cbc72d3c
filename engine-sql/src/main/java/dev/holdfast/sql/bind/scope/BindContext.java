package dev.holdfast.sql.bind.scope;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.Extensions;
import dev.holdfast.catalog.schema.PartitionTree;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.catalog.schema.SchemaDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.ViewDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.Enumeration;
import dev.holdfast.core.type.RankedLabel;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.exec.context.setting.Settings;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.Project;
import dev.holdfast.exec.query.Scan;
import dev.holdfast.sql.ast.Name;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What a statement is bound against: the catalog, the session's settings and the parameters' types.
 */
public final class BindContext {
    /**
     * The type of a parameter that is declared void. pgjdbc sends one in the place of each output
     * of a call.
     */
    public static final SqlType VOID_PARAMETER = new SqlType(TypeKind.UNKNOWN, 0, 0);

    private final Catalog catalog;
    private final Settings settings;
    private final SqlType[] parameterTypes;
    private final Consumer<String> notices;
    private final SearchPath searchPath;
    private final boolean temporary;
    private final QueryEnvironment environment;

    /** Gives the rows of a table in FROM. Null for all its rows. */
    private @Nullable Function<TableDef, Plan> tableRows;

    /**
     * Those of the routine whose text is being bound, which is that of {@link #variablesOwner} if
     * it is kept like a view's.
     */
    private @Nullable Variables variables;

    private @Nullable ViewDef variablesOwner;

    private boolean forClient;

    /** Whether a parameter must have a type where any type would do. */
    private boolean requiresTypes;

    /** A parameter of type UNKNOWN takes its type from where it is used. */
    public BindContext(
            Catalog catalog,
            Settings settings,
            List<SqlType> parameterTypes,
            Consumer<String> notices) {
        this.catalog = catalog;
        this.settings = settings;
        this.parameterTypes = parameterTypes.toArray(SqlType[]::new);
        this.notices = notices;
        this.searchPath = new SearchPath(settings.searchPath(), settings.temporarySchema());
        this.temporary = false;
        this.environment = QueryEnvironment.none();
    }

    private BindContext(
            BindContext same,
            Catalog catalog,
            SearchPath searchPath,
            QueryEnvironment environment,
            boolean temporary) {
        this.temporary = temporary;
        this.catalog = catalog;
        this.settings = same.settings;
        this.parameterTypes = same.parameterTypes;
        this.notices = same.notices;
        this.tableRows = same.tableRows;
        this.variables = same.variables;
        this.variablesOwner = same.variablesOwner;
        this.forClient = same.forClient;
        this.requiresTypes = same.requiresTypes;
        this.searchPath = searchPath;
        this.environment = environment;
    }

    /** The same, for a statement that has changed the catalog as it ran. */
    public BindContext over(Catalog changed) {
        return new BindContext(this, changed, searchPath, QueryEnvironment.none(), temporary);
    }

    /** The same, for a part of the statement that sees other queries. */
    public BindContext within(QueryEnvironment other) {
        return new BindContext(this, catalog, searchPath, other, temporary);
    }

    public BindContext searching(List<String> otherPath) {
        return new BindContext(
                this,
                catalog,
                new SearchPath(otherPath, searchPath.temporarySchema()),
                environment,
                temporary);
    }

    /**
     * The same, for a query that is to read something else in the place of each table, with the
     * columns of a {@link Scan}.
     */
    public BindContext reading(Function<TableDef, Plan> rows) {
        BindContext copy = within(environment);
        copy.tableRows = rows;
        return copy;
    }

    /** The same, for a statement of a routine. */
    public BindContext seeing(Variables its) {
        BindContext copy = within(environment);
        copy.variables = its;
        copy.variablesOwner = environment.view();
        return copy;
    }

    /** The same, for a query whose rows go to the client and whose text is not kept. */
    public BindContext forClient() {
        if (!isExact() || variables != null) {
            return this;
        }
        BindContext copy = within(environment);
        copy.forClient = true;
        return copy;
    }

    /**
     * Whether oid and "char" are types of their own, and pg_typeof gives a regtype, as drivers
     * expect. A text that is stored must mean the same to every session, so there integer and text
     * stand in.
     */
    public boolean hasCatalogTypes() {
        return forClient && environment.view() == null;
    }

    /** Null outside a routine, and in the views that its statements read. */
    public @Nullable Variables variables() {
        return variables != null && Objects.equals(environment.view(), variablesOwner)
                ? variables
                : null;
    }

    /**
     * The routines that a name can mean, by the place of their schemas on the search path. In a
     * view, those that it meant when the view was made.
     */
    public List<RoutineDef> routinesNamed(Name name) {
        ViewDef view = environment.view();
        List<RoutineDef> all = view == null ? catalog.routinesNamed(name.name()) : List.of();
        if (view == null ? all.isEmpty() : view.inputs().isEmpty()) {
            return List.of();
        }
        List<RoutineDef> found = new ArrayList<>();
        if (view != null) {
            for (ViewDef.Input input : view.inputs()) {
                if (catalog.find(input.oid()) instanceof RoutineDef routine
                        && input.written().equals(QueryEnvironment.key(name, routine))) {
                    found.add(routine);
                }
            }
            return found;
        }
        for (String schema : searchPath.schemasFor(name)) {
            for (RoutineDef routine : all) {
                // A temporary routine is found only by its full name.
                if (routine.qualifiedName().schema().equals(schema)
                        && (name.schema() != null || !SchemaDef.isTemporary(routine))
                        && !found.contains(routine)) {
                    found.add(routine);
                }
            }
        }
        return found;
    }

    /** Records that the statement calls a routine by this name. */
    public void useRoutine(Name name, RoutineDef routine) {
        environment.recordRoutine(name, routine);
    }

    public Settings settings() {
        return settings;
    }

    /**
     * A table's rows, with the columns of a {@link Scan}. Those of a partition are read from its
     * root.
     */
    public Plan rowsOf(TableDef table) {
        if (table.isPartition()) {
            PartitionTree tree = new PartitionTree(catalog);
            TableDef root = tree.rootOf(table);
            List<Expr> values =
                    new ArrayList<>(
                            Collections.nCopies(
                                    table.width(), new Expr.Constant(SqlType.INTEGER, null)));
            table.columns()
                    .forEach(
                            column ->
                                    values.set(
                                            column.id(), root.column(column.name()).reference()));
            values.add(Scan.rowId(root));
            return new Project(rowsOf(root).where(tree.condition(table, root)), values);
        } else if (table.isWindow()) {
            PartitionTree tree = new PartitionTree(catalog);
            return new Scan(table, tree.condition(tree.named(table), table));
        }
        return tableRows == null ? new Scan(table, Expr.Constant.TRUE) : tableRows.apply(table);
    }

    /** Whether ONLY leaves a statement no rows of a table, as it does with a partitioned one. */
    public boolean excludesAllRows(Name name) {
        return name.only() && find(name) instanceof TableDef table && table.isPartitioned();
    }

    public QueryEnvironment environment() {
        return environment;
    }

    public DependencyCollector dependencies() {
        return environment.dependencies();
    }

    public QueryComplexity complexity() {
        return environment.complexity();
    }

    public List<String> searchPath() {
        return searchPath.written();
    }

    public Catalog catalog() {
        return catalog;
    }

    public ZoneId zone() {
        return settings.zone();
    }

    /** Tells the user something that is no error. */
    public void notice(String message) {
        notices.accept(message);
    }

    /**
     * Throws the error. If the statement says IF EXISTS or IF NOT EXISTS, makes it a notice
     * instead.
     */
    public void skipOrThrow(boolean skip, SqlException error) {
        if (!skip) {
            throw error;
        }
        notice(error.getMessage() + ", skipping");
    }

    /** {@code kind} is the word for it, such as "relation" or "view". */
    public static SqlException undefinedRelation(String kind, Name name) {
        return SqlState.UNDEFINED_TABLE
                .error(kind + " \"" + name + "\" does not exist")
                .withName(name.name());
    }

    /** Whether a relation has the name. If none has, the statement is skipped or fails. */
    public boolean exists(Name name, boolean ifExists) {
        if (find(name) != null) {
            return true;
        }
        skipOrThrow(ifExists, undefinedRelation("relation", name));
        return false;
    }

    /** The parameters' types, with what binding has found out. */
    public List<SqlType> parameterTypes() {
        return List.of(parameterTypes);
    }

    /** The same, for a statement that says TEMPORARY. */
    public BindContext creatingTemporary() {
        return new BindContext(this, catalog, searchPath, environment, true);
    }

    /** The name that a new object gets. */
    public QualifiedName nameToCreate(Name name) {
        return searchPath.toCreate(name, temporary, catalog);
    }

    /** What has the name, on the search path. For the name of an index that is its table. */
    public @Nullable Definition find(Name name) {
        return find(Definition.NameSpace.RELATION, name);
    }

    public @Nullable Definition find(Definition.NameSpace space, Name name) {
        ViewDef.Input pinned = environment.pinned(space, name);
        if (pinned != null) {
            return catalog.get(pinned.oid());
        }
        for (String schema : searchPath.schemasFor(name)) {
            Definition found = catalog.find(space, new QualifiedName(schema, name.name()));
            if (found != null) {
                environment.recordName(space, name, found);
                return found;
            }
        }
        return null;
    }

    /**
     * The definition through which a table's rows are written. See {@link PartitionTree#window}.
     */
    public TableDef table(Name name) {
        TableDef table = definition(name);
        if (table.form().query() != null) {
            throw SqlState.WRONG_OBJECT_TYPE.error(
                    "cannot change materialized view \"" + table.name() + "\"");
        }
        return table.isPartition() ? new PartitionTree(catalog).window(table) : table;
    }

    /** A table, a partition or a materialized view, as the catalog has it. */
    public TableDef definition(Name name) {
        return require(name, TableDef.class, "table");
    }

    /** The table whose rows a statement changes. */
    public TableDef target(Name name) {
        if (find(name) instanceof ViewDef) {
            throw SqlState.FEATURE_NOT_SUPPORTED
                    .error("changing rows through a view is not supported")
                    .withHint(
                            "An INSTEAD OF trigger can carry out an INSERT, an UPDATE or a DELETE.");
        }
        return table(name);
    }

    /** Whether a target is a view {@link ViewDef#asTable as a table}. */
    public boolean isView(TableDef target) {
        return catalog.find(target.oid()) instanceof ViewDef;
    }

    public <T extends Definition> T require(Name name, Class<T> kind, String kindName) {
        Definition found = find(name);
        if (found == null) {
            throw undefinedRelation("relation", name);
        }
        if (!kind.isInstance(found)
                || (environment.view() == null && !found.name().equals(name.name()))) {
            throw SqlState.WRONG_OBJECT_TYPE.error("\"" + name.name() + "\" is not a " + kindName);
        }
        return kind.cast(found);
    }

    public Expr parameter(int number) {
        Variables own = variables();
        if (own != null && own.declares(List.of("$" + (number + 1)))) {
            return own.value(List.of("$" + (number + 1)));
        }
        if (number >= parameterTypes.length) {
            throw SqlState.UNDEFINED_PARAMETER.error("there is no parameter $" + (number + 1));
        }
        SqlType type = parameterTypes[number];
        // The cast checks the value against the domain's rules.
        return type.hasDomain() && !type.isRecord()
                ? new Expr.Cast(new Expr.Parameter(number, type.unbounded()), type, false)
                : new Expr.Parameter(number, type);
    }

    /**
     * For a statement whose parameters' types are fixed before it has values. In a CALL, a void
     * parameter stands for an output, and takes its type.
     */
    public void inferAsPostgres(boolean isCall) {
        requiresTypes = isExact();
        for (int i = 0; isCall && i < parameterTypes.length; i++) {
            if (parameterTypes[i].equals(VOID_PARAMETER)) {
                parameterTypes[i] = SqlType.UNKNOWN;
            }
        }
    }

    /** For a place that takes any type, and so tells PostgreSQL nothing of a parameter's. */
    public void requireTyped(Expr value) {
        if (requiresTypes
                && value instanceof Expr.Parameter parameter
                && parameterTypes[parameter.number()].equals(SqlType.UNKNOWN)) {
            throw untypedParameter(parameter.number());
        }
    }

    public static SqlException untypedParameter(int number) {
        return SqlState.INDETERMINATE_DATATYPE
                .error("could not determine data type of parameter $" + (number + 1))
                .withHint("Cast it, or declare its type.");
    }

    /** Gives a parameter a type, unless another use has given it one. */
    public Expr inferParameter(int number, SqlType type) {
        if (parameterTypes[number].equals(SqlType.UNKNOWN)) {
            parameterTypes[number] = type;
        }
        return parameter(number);
    }

    /** Whether what PostgreSQL refuses is to be refused even where Holdfast could do it. */
    public boolean isExact() {
        return settings.isExact();
    }

    /** Whether an extension's objects are to be found. */
    public boolean hasExtension(String name) {
        return !isExact() || Extensions.isCreated(catalog, name);
    }

    /**
     * With {@code postgres_exact}, refuses a label that this transaction has added to an older
     * enum.
     */
    public void requireCommitted(Enumeration type, RankedLabel label) {
        if (isExact() && settings.texts().containsKey(Settings.newLabelKey(type, label))) {
            throw SqlState.UNSAFE_NEW_ENUM_VALUE_USAGE
                    .error(
                            "unsafe use of new value \""
                                    + label.text()
                                    + "\" of enum type "
                                    + type.identity().sqlName())
                    .withHint("New enum values must be committed before they can be used.");
        }
    }
}
