package dev.holdfast.sql.parse;

import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.TriggerRule.Event;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.Statement;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.ast.TriggerSyntax;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Parses CREATE CONSTRAINT TRIGGER and DROP TRIGGER. */
final class TriggerParser {
    private TriggerParser() {}

    static @Nullable Statement statement(Tokens tokens) {
        if (tokens.accept("create", "constraint", "trigger")) {
            return create(tokens);
        } else if (tokens.at("create", "trigger")) {
            throw tokens.unsupported("CREATE TRIGGER")
                    .withHint(
                            "CREATE CONSTRAINT TRIGGER calls a Java function after rows have changed.");

        } else if (!tokens.accept("drop", "trigger")) {
            return null;
        }
        boolean ifExists = tokens.accept("if", "exists");
        String name = tokens.name();
        tokens.expect("on");
        Name table = tokens.qualifiedName();
        // Nothing depends on a trigger.
        tokens.cascade();
        return new TriggerSyntax.Drop(name, table, ifExists);
    }

    private static Statement create(Tokens tokens) {
        String name = tokens.name();
        tokens.expect("after");
        Set<Event> events = new HashSet<>();
        List<String> updateOf = List.of();
        do {
            Event event = event(tokens);
            if (!events.add(event)) {
                throw tokens.invalid("duplicate trigger events specified");
            }
            if (event == Event.UPDATE && tokens.accept("of")) {
                updateOf = tokens.list(tokens::name);
            }
        } while (tokens.accept("or"));
        tokens.expect("on");
        Name table = tokens.qualifiedName();
        if (tokens.at("from")) {
            throw tokens.unsupported("FROM in CREATE CONSTRAINT TRIGGER");
        }
        ConstraintDef.Timing timing =
                new ConstraintAttributes(tokens, false).timingAlone("constraint triggers");
        tokens.expect("for", "each", "row");
        Syntax when =
                tokens.accept("when")
                        ? tokens.parenthesized(() -> ExpressionParser.expression(tokens))
                        : null;
        return new TriggerSyntax.Create(
                name, table, Set.copyOf(events), updateOf, timing, when, function(tokens));
    }

    private static Event event(Tokens tokens) {
        for (Event event : Event.values()) {
            if (tokens.accept(event.name().toLowerCase(Locale.ROOT))) {
                return event;
            }
        }
        throw tokens.at("truncate")
                ? tokens.unsupported("a TRUNCATE trigger")
                : tokens.unexpected();
    }

    /**
     * Registered functions are in no schema, so any but the default one becomes part of the name.
     */
    private static String function(Tokens tokens) {
        tokens.expect("execute");
        if (!tokens.accept("procedure")) {
            tokens.expect("function");
        }
        Name name = tokens.qualifiedName();
        tokens.expect("(");
        if (!tokens.accept(")")) {
            throw tokens.atStatementEnd()
                    ? tokens.unexpected()
                    : tokens.unsupported("an argument of a trigger function");
        }
        return name.schema() == null || name.schema().equals(QualifiedName.PUBLIC)
                ? name.name()
                : name.schema() + "." + name.name();
    }
}
