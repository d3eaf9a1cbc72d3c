package dev.holdfast.sql.parse;

import dev.holdfast.exec.dml.Merge;
import dev.holdfast.exec.write.RowAction;
import dev.holdfast.sql.ast.ChangeSyntax;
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
        QuerySyntax.Source source = QueryParser.source(tokens);
        tokens.expect("on");
        Syntax on = ExpressionParser.expression(tokens);
        List<ChangeSyntax.When> clauses = new ArrayList<>();
        Set<Merge.Match> exhausted = EnumSet.noneOf(Merge.Match.class);
        do {
            tokens.expect("when");
            Merge.Match match = match(tokens);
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

    private static Merge.Match match(Tokens tokens) {
        if (tokens.accept("matched")) {
            return Merge.Match.BOTH;
        }
        tokens.expect("not", "matched");
        return !tokens.accept("by", "target") && tokens.accept("by", "source")
                ? Merge.Match.TARGET_ONLY
                : Merge.Match.SOURCE_ONLY;
    }

    private static ChangeSyntax.When action(
            Merge.Match match, @Nullable Syntax condition, Tokens tokens) {
        if (tokens.accept("do", "nothing")) {
            return new ChangeSyntax.When(match, condition, null, List.of(), null);
        } else if (match == Merge.Match.SOURCE_ONLY) {
            return new ChangeSyntax.When(
                    match, condition, RowAction.INSERT, List.of(), newRow(tokens));
        } else if (tokens.accept("delete")) {
            return new ChangeSyntax.When(match, condition, RowAction.DELETE, List.of(), null);
        }
        tokens.expect("update");
        return new ChangeSyntax.When(
                match, condition, RowAction.UPDATE, ChangeParser.setList(tokens), null);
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
