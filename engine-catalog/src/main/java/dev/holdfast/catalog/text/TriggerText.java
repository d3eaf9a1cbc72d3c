package dev.holdfast.catalog.text;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Names;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TriggerDef;
import dev.holdfast.catalog.schema.TriggerRule;
import java.util.Locale;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Writes a trigger as SQL. */
public record TriggerText(Catalog catalog, TableDef table, TriggerDef trigger) {
    /** Does in PostgreSQL what a function that is not registered does here. */
    public static final String STAND_IN_BODY =
            "BEGIN RAISE undefined_function USING MESSAGE = 'the function of trigger ' || TG_NAME || ' is written in Java'; END";

    /**
     * The statement that creates a stand-in for a function, without which PostgreSQL would not load
     * its triggers.
     */
    public static String standIn(String function) {
        return "CREATE FUNCTION "
                + Names.quote(function)
                + "() RETURNS trigger LANGUAGE plpgsql AS $$"
                + STAND_IN_BODY
                + "$$";
    }

    /** The statement that creates it. */
    public String create() {
        return head(table.qualifiedName().toFullSql()) + action(false);
    }

    /**
     * As {@code pg_get_triggerdef} gives it, which spells out the timing of a constraint trigger.
     */
    public String definition(String tableName) {
        return head(tableName) + action(true);
    }

    /** The same without its name and its table. */
    public String summary() {
        return "TRIGGER "
                + events()
                + action(false)
                + (trigger.mode() == TriggerDef.Mode.ORIGIN
                        ? ""
                        : " (" + trigger.mode().name().toLowerCase(Locale.ROOT) + ")");
    }

    /** The statement that enables or disables it as it is now. */
    public String alterMode() {
        String action =
                switch (trigger.mode()) {
                    case DISABLED -> "DISABLE";
                    case ORIGIN -> "ENABLE";
                    default -> "ENABLE " + trigger.mode();
                };
        return "ALTER TABLE "
                + table.qualifiedName().toFullSql()
                + " "
                + action
                + " TRIGGER "
                + Names.quote(trigger.name());
    }

    public @Nullable String condition() {
        Expr when = trigger.rule().when();
        return when == null
                ? null
                : new ExprText(catalog, this::reference, ExprText.Style.EXACT).of(when);
    }

    public String call() {
        TriggerDef.BuiltIn builtIn = trigger.builtIn();
        String function =
                trigger.callsJava()
                        ? Names.quote(trigger.rule().function())
                        : builtIn != null
                                ? builtIn.sqlName()
                                : catalog.get(trigger.functionOid()).qualifiedName().toSql();
        return trigger.arguments().stream()
                .map(Literals::quote)
                .collect(Collectors.joining(", ", "EXECUTE FUNCTION " + function + "(", ")"));
    }

    private String head(String tableName) {
        return (trigger.constraintOid() == 0 ? "CREATE TRIGGER " : "CREATE CONSTRAINT TRIGGER ")
                + Names.quote(trigger.name())
                + " "
                + events()
                + " ON "
                + tableName;
    }

    private String events() {
        TriggerRule rule = trigger.rule();
        String columns =
                rule.updateOf().isEmpty()
                        ? ""
                        : table.columnNames(rule.updateOf()).stream()
                                .map(Names::quote)
                                .collect(Collectors.joining(", ", " OF ", ""));
        return rule.events().stream()
                .sorted()
                .map(event -> event + (event == TriggerRule.Event.UPDATE ? columns : ""))
                .collect(Collectors.joining(" OR ", trigger.timing() + " ", ""));
    }

    private String action(boolean wholeTiming) {
        String condition = condition();
        return timing(wholeTiming)
                + (trigger.hasTransitionTables() ? " REFERENCING" : "")
                + (trigger.oldTable().isEmpty()
                        ? ""
                        : " OLD TABLE AS " + Names.quote(trigger.oldTable()))
                + (trigger.newTable().isEmpty()
                        ? ""
                        : " NEW TABLE AS " + Names.quote(trigger.newTable()))
                + " FOR EACH "
                + trigger.level()
                + (condition == null ? "" : " WHEN (" + condition + ")")
                + " "
                + call();
    }

    private String timing(boolean whole) {
        if (trigger.constraintOid() == 0) {
            return "";
        }
        ConstraintDef constraint = table.constraint(trigger.constraintOid());
        return !whole
                ? TableText.attributes(constraint)
                : switch (constraint.timing()) {
                    case NOT_DEFERRABLE -> " NOT DEFERRABLE INITIALLY IMMEDIATE";
                    case INITIALLY_IMMEDIATE -> " DEFERRABLE INITIALLY IMMEDIATE";
                    case INITIALLY_DEFERRED -> " DEFERRABLE INITIALLY DEFERRED";
                };
    }

    private String reference(int position) {
        return (TriggerRule.isNewAt(position) ? "new." : "old.")
                + (TriggerRule.isWholeRowAt(position)
                        ? "*"
                        : Names.quote(table.column(TriggerRule.columnAt(position)).name()));
    }
}
