package dev.holdfast.sql.parse;

import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.TriggerDef;
import dev.holdfast.catalog.schema.TriggerRule.Event;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.Statement;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.ast.TriggerSyntax;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Parses the statements about triggers. */
final class TriggerParser {
    private TriggerParser() {}

    static @Nullable Statement statement(Tokens tokens) {
        if (tokens.at("create", "trigger")
                || tokens.at("create", "constraint", "trigger")
                || tokens.at("create", "or", "replace", "trigger")
                || tokens.at("create", "or", "replace", "constraint", "trigger")) {
            return create(tokens);
        } else if (tokens.accept("alter", "trigger")) {
            String name = tokens.name();
            tokens.expect("on");
            Name table = tokens.qualifiedName();
            tokens.expect("rename", "to");
            return new TriggerSyntax.Rename(name, table, tokens.name());
        } else if (atSwitch(tokens)) {
            tokens.expect("alter", "table");
            boolean ifExists = tokens.accept("if", "exists");
            tokens.accept("only");
            return new TriggerSyntax.Enable(
                    tokens.qualifiedName(), ifExists, tokens.list(() -> oneSwitch(tokens)));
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

    /** Whether an ALTER TABLE starts by enabling or disabling the user's triggers. */
    private static boolean atSwitch(Tokens tokens) {
        if (!tokens.at("alter", "table")) {
            return false;
        }
        int at = tokens.peek(2).is("if") ? 4 : 2;
        at += tokens.peek(at).is("only") ? 2 : 1;
        while (tokens.peek(at).is(".")) {
            at += 2;
        }
        if (!tokens.peek(at).is("enable") && !tokens.peek(at).is("disable")) {
            return false;
        }
        return tokens.peek(at + 1).is("trigger")
                ? !tokens.peek(at + 2).is("all")
                : tokens.peek(at + 2).is("trigger");
    }

    private static TriggerSyntax.Switch oneSwitch(Tokens tokens) {
        TriggerDef.Mode mode = TriggerDef.Mode.DISABLED;
        if (tokens.accept("enable")) {
            mode =
                    tokens.accept("replica")
                            ? TriggerDef.Mode.REPLICA
                            : tokens.accept("always")
                                    ? TriggerDef.Mode.ALWAYS
                                    : TriggerDef.Mode.ORIGIN;
        } else if (!tokens.accept("disable")) {
            throw tokens.unsupported("another action after ENABLE or DISABLE TRIGGER");
        }
        tokens.expect("trigger");
        boolean all =
                (mode == TriggerDef.Mode.ORIGIN || mode == TriggerDef.Mode.DISABLED)
                        && tokens.accept("user");
        return new TriggerSyntax.Switch(all ? null : tokens.name(), mode);
    }

    private static Statement create(Tokens tokens) {
        tokens.expect("create");
        boolean orReplace = tokens.accept("or", "replace");
        boolean constraint = tokens.accept("constraint");
        if (constraint && orReplace) {
            throw tokens.unsupported("CREATE OR REPLACE CONSTRAINT TRIGGER");
        }
        tokens.expect("trigger");
        String name = tokens.name();
        TriggerDef.Time time = TriggerDef.Time.AFTER;
        if (!constraint && tokens.accept("instead", "of")) {
            time = TriggerDef.Time.INSTEAD_OF;
        } else if (!constraint && tokens.accept("before")) {
            time = TriggerDef.Time.BEFORE;
        } else {
            tokens.expect("after");
        }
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
        ConstraintDef.Timing timing = null;
        Map<String, String> transitions = new HashMap<>();
        boolean forEachRow = constraint;
        if (constraint) {
            if (tokens.at("from")) {
                throw tokens.unsupported("FROM in CREATE CONSTRAINT TRIGGER");
            }
            timing = new ConstraintAttributes(tokens, false).timingAlone("constraint triggers");
            tokens.expect("for", "each", "row");
        } else {
            if (tokens.accept("referencing")) {
                do {
                    transitionTable(tokens, transitions);
                } while (tokens.atAny("old", "new"));
            }
            if (tokens.accept("for")) {
                tokens.accept("each");
                forEachRow = tokens.accept("row");
                if (!forEachRow) {
                    tokens.expect("statement");
                }
            }
        }
        Syntax when =
                tokens.accept("when")
                        ? tokens.parenthesized(() -> ExpressionParser.expression(tokens))
                        : null;
        tokens.expect("execute");
        if (!tokens.accept("procedure")) {
            tokens.expect("function");
        }
        Name function = tokens.qualifiedName();
        List<String> arguments =
                tokens.parenthesized(
                        () ->
                                tokens.at(")")
                                        ? List.<String>of()
                                        : tokens.list(() -> argument(tokens)));
        return new TriggerSyntax.Create(
                name,
                table,
                orReplace,
                time,
                forEachRow,
                Set.copyOf(events),
                updateOf,
                timing,
                transitions.getOrDefault("OLD", ""),
                transitions.getOrDefault("NEW", ""),
                when,
                function,
                arguments);
    }

    private static void transitionTable(Tokens tokens, Map<String, String> names) {
        String side = tokens.accept("old") ? "OLD" : "NEW";
        if (side.equals("NEW")) {
            tokens.expect("new");
        }
        if (tokens.at("row")) {
            throw tokens.unsupported("ROW variable naming in the REFERENCING clause");
        }
        tokens.expect("table");
        tokens.accept("as");
        if (names.put(side, tokens.name()) != null) {
            throw SqlState.INVALID_OBJECT_DEFINITION.error(
                    side + " TABLE cannot be specified multiple times");
        }
    }

    private static String argument(Tokens tokens) {
        return switch (tokens.peek().kind()) {
            case STRING, NUMBER -> tokens.next().text();
            default -> tokens.label();
        };
    }

    private static Event event(Tokens tokens) {
        for (Event event : Event.values()) {
            if (tokens.accept(event.name().toLowerCase(Locale.ROOT))) {
                return event;
            }
        }
        throw tokens.unexpected();
    }
}
