package dev.holdfast.sql.embed;

import dev.holdfast.Constraint;
import dev.holdfast.Constraints;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.text.TableText;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.write.WriteContext;
import dev.holdfast.sql.ast.AlterAction;
import dev.holdfast.sql.ast.ConstraintSyntax;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.SchemaSyntax;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.ddl.Ddl;
import dev.holdfast.sql.parse.ConstraintParser;
import dev.holdfast.sql.parse.Parser;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiFunction;
import java.util.function.Function;

/** Turns calls on constraints into ALTER TABLE statements. */
record SessionConstraints(EmbeddedSession owner) implements Constraints {
    private static final Map<Character, Constraint.Kind> KINDS =
            Map.of(
                    'n',
                    Constraint.Kind.NOT_NULL,
                    'c',
                    Constraint.Kind.CHECK,
                    'u',
                    Constraint.Kind.UNIQUE,
                    'p',
                    Constraint.Kind.PRIMARY_KEY,
                    't',
                    Constraint.Kind.TRIGGER,
                    'x',
                    Constraint.Kind.EXCLUSION,
                    'f',
                    Constraint.Kind.FOREIGN_KEY);

    @Override
    public Optional<Constraint> find(int oid) {
        Catalog catalog = owner.call(owner.internal()::catalog).committed();
        return Optional.ofNullable(catalog.tableOfConstraint(oid))
                .map(table -> publish(catalog, table, table.constraint(oid)));
    }

    @Override
    public List<Constraint> of(String table, Constraint.Kind... kinds) {
        return run(
                (binding, context) -> {
                    Catalog catalog = binding.catalog().committed();
                    TableDef found = catalog.table(named(table, binding).oid());
                    return found.constraints().stream()
                            .map(constraint -> publish(catalog, found, constraint))
                            .filter(
                                    constraint ->
                                            kinds.length == 0
                                                    || List.of(kinds).contains(constraint.kind()))
                            .toList();
                });
    }

    @Override
    public Constraint add(String table, String definition) {
        return run(
                (binding, context) -> {
                    ConstraintSyntax written = ConstraintParser.parse(definition);
                    TableDef before = named(table, binding);
                    alter(
                            binding,
                            context,
                            before,
                            List.of(new AlterAction.AddConstraint(written)));
                    TableDef after = context.catalog().table(before.oid());
                    // A primary key's own NOT NULL constraints come after it.
                    ConstraintDef added =
                            written.body() instanceof ConstraintSyntax.NotNull notNull
                                    ? Objects.requireNonNull(
                                            after.notNull(after.column(notNull.column()).id()))
                                    : after.constraints().get(before.constraints().size());
                    return publish(context.catalog(), after, added);
                });
    }

    @Override
    public void alter(int oid, Constraint.Timing timing, boolean enforced) {
        ConstraintDef.Timing wanted = ConstraintDef.Timing.valueOf(timing.name());
        change(
                oid,
                old ->
                        List.of(
                                new AlterAction.AlterConstraint(
                                        old.name(),
                                        wanted == old.timing() ? null : wanted,
                                        enforced == old.enforced() ? null : enforced)));
    }

    @Override
    public void validate(int oid) {
        change(
                oid,
                old ->
                        old.rule() instanceof Rule.Key
                                ? List.of()
                                : List.of(new AlterAction.ValidateConstraint(old.name())));
    }

    @Override
    public void validateAll(String table) {
        changeAll(
                table,
                found ->
                        found.constraints().stream()
                                .filter(each -> each.enforced() && !each.validated())
                                .<AlterAction>map(
                                        each -> new AlterAction.ValidateConstraint(each.name()))
                                .toList());
    }

    @Override
    public void drop(int oid, boolean cascade) {
        change(oid, old -> List.of(new AlterAction.DropConstraint(old.name(), false, cascade)));
    }

    @Override
    public void dropAll(String table, boolean cascade) {
        changeAll(table, found -> dropActions(found, cascade));
    }

    private static List<AlterAction> dropActions(TableDef table, boolean cascade) {
        return table.constraints().stream()
                .filter(each -> !isIdentityNotNull(table, each.rule()))
                .sorted(Comparator.comparingInt(each -> dropOrder(each.rule())))
                .<AlterAction>map(
                        each -> new AlterAction.DropConstraint(each.name(), false, cascade))
                .toList();
    }

    private static boolean isIdentityNotNull(TableDef table, Rule rule) {
        return rule instanceof Rule.NotNull notNull
                && table.column(notNull.column()).identity() != ColumnDef.Identity.NONE;
    }

    /** Foreign keys may need the table's own keys, and the primary key needs NOT NULL. */
    private static int dropOrder(Rule rule) {
        return rule instanceof Rule.ForeignKey ? 0 : rule instanceof Rule.NotNull ? 2 : 1;
    }

    private void change(int oid, Function<ConstraintDef, List<AlterAction>> actions) {
        run(
                (binding, context) -> {
                    TableDef table = binding.catalog().tableOfConstraint(oid);
                    if (table == null) {
                        throw SqlState.UNDEFINED_OBJECT.error(
                                "there is no constraint with OID " + oid);
                    }
                    return alter(binding, context, table, actions.apply(table.constraint(oid)));
                });
    }

    private void changeAll(String table, Function<TableDef, List<AlterAction>> actions) {
        run(
                (binding, context) -> {
                    TableDef found = named(table, binding);
                    return alter(binding, context, found, actions.apply(found));
                });
    }

    private static Result alter(
            BindContext binding, WriteContext context, TableDef table, List<AlterAction> actions) {
        Name name = new Name(table.qualifiedName().schema(), table.name());
        return Ddl.run(SchemaSyntax.AlterTable.of(name, actions), binding, context);
    }

    /** Runs as one statement, which starts over if the catalog changes before it has its locks. */
    private <T> T run(BiFunction<BindContext, WriteContext, T> statement) {
        AtomicReference<T> answer = new AtomicReference<>();
        Function<BindContext, Command> binder =
                binding ->
                        context -> {
                            answer.set(statement.apply(binding, context));
                            return Result.of("ALTER TABLE");
                        };
        owner.call(() -> owner.internal().execute(binder));
        return Objects.requireNonNull(answer.get());
    }

    private static TableDef named(String table, BindContext binding) {
        return binding.definition(Parser.parseName(table));
    }

    private static Constraint publish(Catalog catalog, TableDef table, ConstraintDef constraint) {
        return new ConstraintData(
                constraint.oid(),
                table.qualifiedName().toSql(),
                constraint.name(),
                Objects.requireNonNull(KINDS.get(constraint.rule().code())),
                table.columnNames(table.shown(constraint.rule().columns())),
                Constraint.Timing.valueOf(constraint.timing().name()),
                constraint.enforced(),
                constraint.validated(),
                TableText.exact(catalog, table).constraint(constraint));
    }
}
