package dev.holdfast.sql.parse;

import dev.holdfast.sql.ast.MaintenanceSyntax;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Parses the statements about a whole database. */
final class MaintenanceParser {
    /**
     * VACUUM always rewrites and freezes, and there are no statistics to gather, so these change
     * nothing.
     */
    private static final List<String> OPTIONS =
            List.of("full", "freeze", "verbose", "analyze", "analyse");

    private MaintenanceParser() {}

    static @Nullable Statement statement(Tokens tokens) {
        if (tokens.accept("checkpoint")) {
            if (tokens.peek().is("(")) {
                throw tokens.unsupported("CHECKPOINT with options");
            }
            return new MaintenanceSyntax.Checkpoint();
        }
        if (!tokens.accept("vacuum")) {
            return DatabaseParser.statement(tokens);
        }
        options(tokens);
        List<Name> tables = new ArrayList<>();
        if (!tokens.atStatementEnd()) {
            do {
                tables.add(tokens.qualifiedName());
                if (tokens.peek().is("(")) {
                    throw tokens.unsupported("VACUUM with a column list");
                }
            } while (tokens.accept(","));
        }
        return new MaintenanceSyntax.Vacuum(tables);
    }

    private static void options(Tokens tokens) {
        if (!tokens.accept("(")) {
            OPTIONS.forEach(tokens::accept);
            return;
        }
        do {
            String option = tokens.label();
            if (!OPTIONS.contains(option) || !(tokens.peek().is(",") || tokens.peek().is(")"))) {
                throw tokens.unsupported(
                        "this form of the VACUUM option " + option.toUpperCase(Locale.ROOT));
            }
        } while (tokens.accept(","));
        tokens.expect(")");
    }
}
