package dev.holdfast.sql.bind.query;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.command.ChangeInWith;
import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.command.Query;
import dev.holdfast.exec.command.WithChanges;
import dev.holdfast.exec.query.Exprs;
import dev.holdfast.exec.query.Materialized;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.Project;
import dev.holdfast.exec.query.WorkTable;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.ast.Statement;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.bind.scope.CommonTable;
import dev.holdfast.sql.bind.scope.QueryEnvironment;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** Binds the entries of a WITH clause. */
public final class WithBinder {
    /** Null unless the clause is that of a whole statement, the only one that may change rows. */
    private final @Nullable BiFunction<Statement, BindContext, Command> changeBinder;

    private final List<Entry> changes = new ArrayList<>();

    /** The entries that the statement after the clause reads. */
    private final Set<Entry> mainReads = new LinkedHashSet<>();

    private BindContext binding;

    /** The innermost entry that is being bound. */
    private @Nullable Entry current;

    public WithBinder(
            List<QuerySyntax.NamedQuery> syntax,
            BindContext outside,
            @Nullable BiFunction<Statement, BindContext, Command> changeBinder) {
        this.changeBinder = changeBinder;
        this.binding = outside;
        Set<String> names = new HashSet<>();
        List<Entry> entries = new ArrayList<>();
        for (QuerySyntax.NamedQuery named : syntax) {
            String name = named.alias().name();
            if (!names.add(name)) {
                throw SqlState.DUPLICATE_ALIAS.error(
                        "WITH query name \"" + name + "\" specified more than once");
            }
            Entry entry = new Entry(named);
            entries.add(entry);
            // Under RECURSIVE an entry sees all the others, so each is bound when it is first read.
            if (!named.recursive()) {
                entry.rows();
            }
            QueryEnvironment environment = binding.environment();
            binding =
                    binding.within(
                            environment.with(
                                    new CommonTable(
                                            name, entry::read, environment.commonTables())));
        }
        entries.forEach(Entry::rows);
    }

    /** A context in which the entries of a clause that is not a whole statement's can be read. */
    public static BindContext nested(List<QuerySyntax.NamedQuery> entries, BindContext outside) {
        return new WithBinder(entries, outside, null).binding;
    }

    /** The context in which the entries can be read. */
    public BindContext binding() {
        return binding;
    }

    /** The command for the whole statement, given that for what follows the clause. */
    public Command around(Command main) {
        if (changes.isEmpty()) {
            return main;
        }
        Set<Entry> scheduled = new HashSet<>();
        List<ChangeInWith> before = new ArrayList<>();
        mainReads.forEach(entry -> entry.schedule(scheduled, before));
        List<ChangeInWith> after = new ArrayList<>();
        for (int i = changes.size() - 1; i >= 0; i--) {
            changes.get(i).schedule(scheduled, after);
        }
        return new WithChanges(
                before,
                main instanceof Query query ? new Query(query.plan(), query.names(), true) : main,
                after);
    }

    private final class Entry {
        private final QuerySyntax.NamedQuery syntax;
        private CommonTable.@Nullable Rows rows;
        private @Nullable RecursionBinder recursion;
        private @Nullable ChangeInWith change;
        private final Set<Entry> reads = new LinkedHashSet<>();
        private boolean started;

        Entry(QuerySyntax.NamedQuery syntax) {
            this.syntax = syntax;
        }

        CommonTable.Rows read() {
            (current == null ? mainReads : current.reads).add(this);
            return rows();
        }

        /** Adds the changes that it needs, and then its own. */
        void schedule(Set<Entry> scheduled, List<ChangeInWith> order) {
            if (scheduled.add(this)) {
                reads.forEach(entry -> entry.schedule(scheduled, order));
                if (change != null) {
                    order.add(change);
                }
            }
        }

        CommonTable.Rows rows() {
            if (rows != null) {
                return rows;
            }
            if (started) {
                return readByItself();
            }
            started = true;
            Entry reader = current;
            current = this;
            List<QueryBinder.Bound> result = new ArrayList<>();
            int depth = binding.complexity().measure(() -> result.add(bind()));
            current = reader;
            Plan plan = result.get(0).plan();
            if (WorkTable.of(plan) != null) {
                // Its readers are not bound by the rules for a query's reference to itself.
                plan = new Project(plan, Exprs.columnsOf(plan.types()));
            }
            rows =
                    CommonTable.Rows.of(
                            FromItem.renamed("WITH query", result.get(0).names(), syntax.alias()),
                            !(syntax.body() instanceof QuerySyntax) || plan.isCorrelated()
                                    ? plan
                                    : new Materialized(plan, !syntax.materialized()),
                            depth,
                            binding.environment());
            return rows;
        }

        private CommonTable.Rows readByItself() {
            if (current != this) {
                throw SqlState.FEATURE_NOT_SUPPORTED.error(
                        "mutual recursion between WITH items is not implemented");
            }
            if (recursion == null) {
                throw SqlState.INVALID_RECURSION.error(
                        "recursive query \""
                                + syntax.alias().name()
                                + "\" must not contain data-modifying statements");
            }
            return recursion.workTable();
        }

        private QueryBinder.Bound bind() {
            QueryBinder.Bound bound;
            if (!(syntax.body() instanceof QuerySyntax query)) {
                bound = change();
            } else if (syntax.recursive()) {
                recursion = new RecursionBinder(syntax);
                bound = recursion.bind(query, binding);
            } else {
                bound = new QueryBinder(binding).bind(query);
            }
            if ((syntax.search() != null || syntax.cycle() != null)
                    && (recursion == null || !recursion.isRecursive())) {
                throw SqlState.SYNTAX_ERROR.error("WITH query is not recursive");
            }
            return bound;
        }

        private QueryBinder.Bound change() {
            if (changeBinder == null) {
                throw SqlState.FEATURE_NOT_SUPPORTED.error(
                        "WITH clause containing a data-modifying statement must be at the top level");
            }
            change =
                    new ChangeInWith(
                            syntax.alias().name(), changeBinder.apply(syntax.body(), binding));
            changes.add(this);
            return new QueryBinder.Bound(change, change.columns());
        }
    }
}
