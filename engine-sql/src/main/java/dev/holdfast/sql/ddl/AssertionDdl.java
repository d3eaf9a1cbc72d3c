package dev.holdfast.sql.ddl;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.AssertionDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.Part;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.SchemaDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.ViewDef;
import dev.holdfast.catalog.system.SystemView;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.assertion.AssertionKey;
import dev.holdfast.exec.assertion.AssertionPlan;
import dev.holdfast.exec.assertion.AssertionViolations;
import dev.holdfast.exec.assertion.PlanWalk;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.ddl.DdlContext;
import dev.holdfast.exec.ddl.DependencyDropper;
import dev.holdfast.exec.ddl.SchemaEditor;
import dev.holdfast.exec.explain.Explain;
import dev.holdfast.exec.query.LockRows;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.Subplan;
import dev.holdfast.sql.ast.AssertionSyntax;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.SchemaSyntax;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.bind.AssertionQuery;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.bind.scope.QueryEnvironment;
import dev.holdfast.sql.ddl.table.Immutability;
import dev.holdfast.sql.ddl.table.IndexBuilder;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

/** Runs one statement of {@link AssertionSyntax}. */
record AssertionDdl(BindContext binding, DdlContext context) {
    Result run(AssertionSyntax syntax) {
        if (syntax instanceof AssertionSyntax.Create create) {
            AssertionPlan plan =
                    AssertionPlan.of(draft(create), binding.catalog(), AssertionQuery::bind);
            if (create.explain()) {
                return Explain.assertion(plan, context);
            }
            create(plan);
            return Result.of("CREATE ASSERTION");
        }
        drop((AssertionSyntax.Drop) syntax);
        return Result.of("DROP ASSERTION");
    }

    /** The assertion without its tables and indexes, which follow from its plan. */
    private AssertionDef draft(AssertionSyntax.Create create) {
        QueryEnvironment environment = QueryEnvironment.none();
        Plan plan =
                AssertionQuery.bind(create.text(), create.notExists(), binding.within(environment))
                        .plan();
        PlanWalk.forEach(plan, AssertionDdl::requireImmutable);
        List<Part> needs = environment.dependencies().parts();
        needs.forEach(part -> requireLasting(binding.catalog().get(part.oid())));
        QualifiedName name = binding.nameToCreate(create.name());
        ViewDef source =
                new ViewDef(
                        create.explain() ? 0 : context.nextOid(),
                        name,
                        create.text(),
                        binding.searchPath(),
                        List.of(),
                        List.of(),
                        environment.dependencies().inputs(),
                        needs);
        requireLasting(source);
        return new AssertionDef(
                source,
                create.notExists(),
                create.timing(),
                Objects.requireNonNull(context.setting("timezone")),
                List.of(),
                List.of());
    }

    private static void requireImmutable(Plan step) {
        if (step instanceof LockRows) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error("an assertion cannot lock rows");
        }
        Stream<Expr> tests =
                PlanWalk.subqueries(step.expressions()).stream()
                        .map(subquery -> ((Subplan) subquery.body()).test());
        if (!Stream.concat(step.expressions().stream(), tests).allMatch(Immutability::holds)) {
            throw notImmutable(
                    "It may depend on the clock, on chance, or on a setting such as the time zone.");
        }
    }

    private void requireLasting(Definition read) {
        if (read instanceof SystemView || (read instanceof TableDef table && table.isSystem())) {
            throw notImmutable("It reads the catalog \"" + read.name() + "\".");
        } else if (SchemaDef.isTemporary(read)) {
            throw SqlState.INVALID_TABLE_DEFINITION.error(
                    "an assertion cannot be temporary or read what is temporary");
        } else if (read instanceof ViewDef view) {
            view.needs().forEach(part -> requireLasting(binding.catalog().get(part.oid())));
        }
    }

    private static SqlException notImmutable(String why) {
        return SqlState.INVALID_OBJECT_DEFINITION
                .error("the condition of an assertion must be immutable")
                .withDetail(why);
    }

    private void create(AssertionPlan plan) {
        SchemaEditor editor = new SchemaEditor(context);
        AssertionDef draft = plan.assertion();
        plan.tables().forEach(oid -> editor.lock(context.catalog().get(oid)));
        List<Part> indexes = new ArrayList<>();
        Set<List<Object>> indexed = new HashSet<>();
        for (AssertionKey.KeyColumns key :
                plan.key() == null ? List.<AssertionKey.KeyColumns>of() : plan.key().scans()) {
            if (indexed.add(List.of(key.tableOid(), key.columns()))) {
                indexes.add(
                        addIndex(
                                draft.name(),
                                context.catalog().table(key.tableOid()),
                                key.columns()));
            }
        }
        AssertionDef assertion =
                new AssertionDef(
                        draft.source(),
                        draft.notExists(),
                        draft.timing(),
                        draft.zone(),
                        plan.tables(),
                        indexes);
        editor.put(assertion);
        if (context.transactionContext().session().validatesNewAssertions()) {
            try (QueryContext latest = new QueryContext(context.tables().latest(), List.of())) {
                new AssertionViolations(context.assertions().planOf(assertion, context.catalog()))
                        .requireNone(latest);
            }
        }
    }

    /** It shares the stored entries of any index that the table has on those columns already. */
    private Part addIndex(String assertion, TableDef table, List<Integer> columns) {
        String name = assertion + "_idx";
        for (int number = 1;
                context.catalog().find(table.qualifiedName().sibling(name)) != null;
                number++) {
            name = assertion + "_idx" + number;
        }
        List<SchemaSyntax.IndexTerm> terms =
                table.columnNames(columns).stream()
                        .map(
                                column ->
                                        new SchemaSyntax.IndexTerm(
                                                new Syntax.Reference(List.of(), column), ""))
                        .toList();
        TableDef changed =
                Objects.requireNonNull(
                        new IndexBuilder(binding, context)
                                .addIfExpressible(
                                        table,
                                        new SchemaSyntax.CreateIndex(
                                                name,
                                                false,
                                                new Name(null, table.name()),
                                                false,
                                                false,
                                                IndexDef.Shape.DEFAULT_METHOD,
                                                terms,
                                                List.of(),
                                                null)));
        new SchemaEditor(context).put(changed);
        return Part.index(table.oid(), Objects.requireNonNull(changed.findIndex(name)).oid());
    }

    private void drop(AssertionSyntax.Drop drop) {
        Set<Part> targets = new LinkedHashSet<>();
        for (Name name : drop.names()) {
            if (binding.find(Definition.NameSpace.ASSERTION, name)
                    instanceof AssertionDef assertion) {
                targets.add(Part.whole(assertion.oid()));
            } else {
                binding.skipOrThrow(
                        drop.ifExists(),
                        SqlState.UNDEFINED_OBJECT
                                .error("assertion \"" + name + "\" does not exist")
                                .withName(name.name()));
            }
        }
        DependencyDropper.drop(context, List.copyOf(targets), false, binding::notice);
    }
}
