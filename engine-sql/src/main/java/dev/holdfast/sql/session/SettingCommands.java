package dev.holdfast.sql.session;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.AssertionDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.context.TransactionSettings;
import dev.holdfast.exec.context.setting.Setting;
import dev.holdfast.exec.expr.function.SettingFunctions;
import dev.holdfast.exec.query.Cursor;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.Values;
import dev.holdfast.exec.write.WriteContext;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.TransactionSyntax;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Runs SET, RESET, SHOW and SET CONSTRAINTS. */
final class SettingCommands {
    private SettingCommands() {}

    static Result run(TransactionSyntax statement, WriteContext context) {
        TransactionSettings settings = context.transactionContext().settings();
        if (statement instanceof TransactionSyntax.SetParameters set) {
            set.values().forEach(value -> settings.set(value.name(), value.value(), set.local()));
            return Result.of(set.tag());
        } else if (statement instanceof TransactionSyntax.SetConstraints set) {
            List<Integer> oids = new ArrayList<>();
            set.names().forEach(name -> oids.addAll(constraints(name, set.deferred(), context)));
            context.deferred().set(set.names().isEmpty() ? null : oids, set.deferred(), context);
            return Result.of("SET CONSTRAINTS");
        } else if (statement instanceof TransactionSyntax.LockTables lock) {
            return TableLocking.run(lock, context);
        } else if (statement instanceof TransactionSyntax.Show show) {
            return show.name() == null
                    ? rows(
                            columnNames(show),
                            Arrays.stream(Setting.values())
                                    .map(Setting::key)
                                    .sorted()
                                    .map(name -> List.of(text(name), value(name, settings)))
                                    .toList(),
                            context)
                    : rows(
                            columnNames(show),
                            List.of(List.of(value(show.name(), settings))),
                            context);
        }
        settings.resetAll();
        return Result.of("RESET");
    }

    /** Three names are not all in lower case. */
    static List<String> columnNames(TransactionSyntax.Show show) {
        return show.name() == null
                ? List.of("name", "setting")
                : List.of(
                        Stream.of("DateStyle", "IntervalStyle", "TimeZone")
                                .filter(show.name()::equalsIgnoreCase)
                                .findFirst()
                                .orElse(show.name()));
    }

    /** The OIDs of all the constraints with the name, in the first schema that has any. */
    private static List<Integer> constraints(Name name, boolean deferred, WriteContext context) {
        for (String schema :
                name.schema() != null
                        ? List.of(name.schema())
                        : context.transactionContext().session().settings().searchPath()) {
            Definition named =
                    context.catalog()
                            .find(
                                    Definition.NameSpace.ASSERTION,
                                    new QualifiedName(schema, name.name()));
            Map<Integer, ConstraintDef.Timing> found = new HashMap<>();
            if (named instanceof AssertionDef assertion) {
                found.put(assertion.oid(), assertion.timing());
            }

            context.catalog()
                    .constraintsNamed(new QualifiedName(schema, name.name()))
                    .forEach(constraint -> found.put(constraint.oid(), constraint.timing()));
            if (deferred && found.containsValue(ConstraintDef.Timing.NOT_DEFERRABLE)) {
                throw SqlState.WRONG_OBJECT_TYPE.error(
                        "constraint \"" + name.name() + "\" is not deferrable");
            }
            if (!found.isEmpty()) {
                return List.copyOf(found.keySet());
            }
        }
        throw SqlState.UNDEFINED_OBJECT
                .error("constraint \"" + name.name() + "\" does not exist")
                .withName(name.name());
    }

    private static Expr value(String name, TransactionSettings settings) {
        String value = settings.show(name);
        if (value == null) {
            throw SettingFunctions.unknown(name);
        }
        return text(value);
    }

    private static Expr text(String value) {
        return new Expr.Constant(SqlType.TEXT, value);
    }

    private static Result rows(List<String> names, List<List<Expr>> rows, WriteContext context) {
        Plan plan = new Values(Collections.nCopies(names.size(), SqlType.TEXT), rows);
        return new Result(
                "SHOW", 0, new Cursor(context, names, plan.types(), plan.openAll(context)));
    }
}
