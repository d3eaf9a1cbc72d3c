package dev.holdfast.sql.parse;

import dev.holdfast.sql.ast.ChangeSyntax;
import dev.holdfast.sql.ast.ChangeSyntax.Match;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.ast.Syntax;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Parses MERGE. */
final class MergeParser {
    private MergeParser() {}

    static ChangeSyntax merge(Tokens tokens) {
        tokens.expect("into");
        Name table = ChangeParser.target(tokens);
        String alias = ChangeParser.alias(tokens);
        tokens.expect("using");
        QuerySyntax.Source source = FromParser.source(tokens);
        tokens.expect("on");
        Syntax on = ExpressionParser.expression(tokens);
        List<ChangeSyntax.When> clauses = new ArrayList<>();
        Set<Match> exhausted = EnumSet.noneOf(Match.class);
        do {
            tokens.expect("when");
            Match match = match(tokens);
            if (exhausted.contains(match)) {
                throw tokens.invalid(
                        "unreachable WHEN clause specified after unconditional WHEN clause");
            }
            Syntax condition = tokens.accept("and") ? ExpressionParser.expression(tokens) : null;
            if (condition == null) {
                exhausted.add(match);
            }
            tokens.expect("then");
            clauses.add(action(match, condition, tokens));
        } while (tokens.at("when"));
        return new ChangeSyntax.MergeInto(
                table, alias, source, on, clauses, ChangeParser.returning(tokens));
    }

    private static Match match(Tokens tokens) {
        if (tokens.accept("matched")) {
            return Match.MATCHED;
        }
        tokens.expect("not", "matched");
        return !tokens.accept("by", "target") && tokens.accept("by", "source")
                ? Match.NOT_MATCHED_BY_SOURCE
                : Match.NOT_MATCHED_BY_TARGET;
    }

    private static ChangeSyntax.When action(
            Match match, @Nullable Syntax condition, Tokens tokens) {
        if (tokens.accept("do", "nothing")) {
            return new ChangeSyntax.When(match, condition, null, List.of(), false);
        } else if (match == Match.NOT_MATCHED_BY_TARGET) {
            return new ChangeSyntax.When(match, condition, newRow(tokens), List.of(), false);
        } else if (tokens.accept("delete")) {
            return new ChangeSyntax.When(match, condition, null, List.of(), true);
        }
        tokens.expect("update");
        return new ChangeSyntax.When(match, condition, null, ChangeParser.setList(tokens), false);
    }

    private static ChangeSyntax.NewRow newRow(Tokens tokens) {
        tokens.expect("insert");
        if (tokens.accept("default", "values")) {
            return new ChangeSyntax.NewRow(List.of(), ChangeSyntax.Overriding.NONE, List.of());
        }
        List<String> columns = tokens.at("(") ? tokens.nameList() : List.of();
        ChangeSyntax.Overriding overriding = ChangeParser.overriding(tokens);
        tokens.expect("values");
        return new ChangeSyntax.NewRow(
                columns, overriding, tokens.parenthesized(() -> ExpressionParser.list(tokens)));
    }
}
