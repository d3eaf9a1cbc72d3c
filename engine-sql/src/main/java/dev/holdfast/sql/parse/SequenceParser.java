package dev.holdfast.sql.parse;

import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.SchemaSyntax;
import dev.holdfast.sql.ast.TypeName;
import dev.holdfast.sql.lex.Token;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Parses the options of a sequence or an identity. */
final class SequenceParser {
    private final Tokens tokens;
    private final Map<SchemaSyntax.SequenceNumber, OptionalLong> numbers =
            new EnumMap<>(SchemaSyntax.SequenceNumber.class);
    private @Nullable TypeName type;
    private @Nullable Boolean cycle;
    private @Nullable List<String> ownedBy;
    private @Nullable Name name;

    SequenceParser(Tokens tokens) {
        this.tokens = tokens;
    }

    static SchemaSyntax.SequenceOptions options(Tokens tokens) {
        SequenceParser parser = new SequenceParser(tokens);
        while (!tokens.atStatementEnd() && !tokens.at(")")) {
            parser.option();
        }
        return parser.result();
    }

    /** The options in parentheses that may follow AS IDENTITY. */
    static SchemaSyntax.SequenceOptions identityOptions(Tokens tokens) {
        return tokens.at("(")
                ? tokens.parenthesized(() -> options(tokens))
                : SchemaSyntax.SequenceOptions.NONE;
    }

    void option() {
        if (tokens.accept("as")) {
            type = once(type, TypeParser.type(tokens));
        } else if (tokens.accept("cycle")) {
            cycle = once(cycle, true);
        } else if (tokens.accept("no", "cycle")) {
            cycle = once(cycle, false);
        } else if (tokens.accept("owned", "by")) {
            ownedBy = once(ownedBy, tokens.accept("none") ? List.of() : dottedName(tokens));
        } else if (tokens.accept("sequence", "name")) {
            name = once(name, tokens.qualifiedName());
        } else if (!tokens.accept("logged") && !tokens.accept("unlogged")) {
            number();
        }
    }

    SchemaSyntax.SequenceOptions result() {
        return new SchemaSyntax.SequenceOptions(type, Map.copyOf(numbers), cycle, ownedBy, name);
    }

    /** The parts of {@code table.column} or {@code schema.table.column}. */
    static List<String> dottedName(Tokens tokens) {
        List<String> parts = new ArrayList<>(List.of(tokens.name()));
        tokens.expect(".");
        parts.add(tokens.label());
        if (tokens.accept(".")) {
            parts.add(tokens.label());
        }
        return List.copyOf(parts);
    }

    private void number() {
        boolean reset =
                (tokens.at("no", "minvalue") || tokens.at("no", "maxvalue")) && tokens.accept("no");
        for (SchemaSyntax.SequenceNumber option : SchemaSyntax.SequenceNumber.values()) {
            if (tokens.accept(option.name().toLowerCase(Locale.ROOT))) {
                boolean announced =
                        switch (option) {
                            case START, RESTART -> tokens.accept("with");
                            case INCREMENT -> tokens.accept("by");
                            default -> false;
                        };
                boolean bare =
                        option == SchemaSyntax.SequenceNumber.RESTART
                                && !announced
                                && !tokens.atAny("-", "+")
                                && tokens.peek().kind() != Token.Kind.NUMBER;
                numbers.put(
                        option,
                        once(
                                numbers.get(option),
                                reset || bare
                                        ? OptionalLong.empty()
                                        : OptionalLong.of(tokens.integer())));
                return;
            }
        }
        throw tokens.unexpected();
    }

    private <T> T once(@Nullable T earlier, T value) {
        if (earlier != null) {
            throw tokens.invalid("conflicting or redundant options");
        }
        return value;
    }
}
