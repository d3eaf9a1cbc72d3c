package dev.holdfast.catalog.text;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Names;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TriggerRule;
import java.util.StringJoiner;
import java.util.stream.Collectors;

/** Writes a constraint trigger as SQL. */
public record TriggerText(
        Catalog catalog, TableDef table, ConstraintDef constraint, TriggerRule rule) {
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
        return "CREATE CONSTRAINT TRIGGER "
                + Names.quote(constraint.name())
                + " "
                + events()
                + " ON "
                + table.qualifiedName().toFullSql()
                + action();
    }

    /** The same without its name and its table. */
    public String summary() {
        return "TRIGGER " + events() + action();
    }

    private String events() {
        StringJoiner words = new StringJoiner(" OR ", "AFTER ", "");
        rule.events().stream().sorted().forEach(event -> words.add(event.name()));
        // UPDATE comes last.
        return words
                + (rule.updateOf().isEmpty()
                        ? ""
                        : table.columnNames(rule.updateOf()).stream()
                                .map(Names::quote)
                                .collect(Collectors.joining(", ", " OF ", "")));
    }

    private String action() {
        ExprText text = new ExprText(catalog, this::reference, ExprText.Style.EXACT);
        return TableText.attributes(constraint)
                + " FOR EACH ROW"
                + (rule.when() == null ? "" : " WHEN (" + text.of(rule.when()) + ")")
                + " EXECUTE FUNCTION "
                + Names.quote(rule.function())
                + "()";
    }

    private String reference(int position) {
        String column = Names.quote(table.column(TriggerRule.columnAt(position)).name());
        return (TriggerRule.isNewAt(position) ? "new." : "old.") + column;
    }
}
