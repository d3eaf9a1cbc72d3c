package dev.holdfast.sql.ddl;

import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.EnumDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TableForm;
import dev.holdfast.catalog.schema.ViewDef;
import dev.holdfast.catalog.text.Literals;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.ValueText;
import dev.holdfast.exec.ddl.DdlContext;
import dev.holdfast.exec.ddl.SchemaEditor;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.bind.query.QueryBinder;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.bind.scope.QueryEnvironment;
import dev.holdfast.sql.lex.Lexer;
import dev.holdfast.sql.lex.Token;
import dev.holdfast.sql.parse.Parser;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Views are kept as text. Before a label is renamed, this gives its new text to the literals in
 * them that mean it.
 */
record LabelRespelling(
        BindContext binding, DdlContext context, EnumDef type, String label, String newLabel) {
    /** No enum has it, since it is longer than a label can be. */
    private static final String NO_LABEL = "x".repeat(64);

    /** All views are judged before one is changed, since they read each other. */
    void run() {
        List<Definition> changed = new ArrayList<>();
        for (Definition definition : context.catalog().all(Definition.class)) {
            if (definition instanceof ViewDef view) {
                respelled(view).ifPresent(changed::add);
            } else if (definition instanceof TableDef table && table.form().query() != null) {
                TableForm.Materialization query = table.form().query();
                respelled(query.source())
                        .map(source -> new TableForm.Materialization(source, query.populated()))
                        .ifPresent(
                                other ->
                                        changed.add(table.withForm(table.form().withQuery(other))));
            }
        }
        changed.forEach(new SchemaEditor(context)::put);
    }

    private Optional<ViewDef> respelled(ViewDef view) {
        String text = view.text();
        Pattern element =
                Pattern.compile("(?<=[{(,])\\s*(\"?)" + Pattern.quote(label) + "\\1\\s*(?=[}),])");
        StringBuilder result = new StringBuilder();
        int copied = 0;
        Lexer lexer = new Lexer(text, 0, false);
        for (Token token = lexer.next(); token.kind() != Token.Kind.END; token = lexer.next()) {
            String literal = token.kind() == Token.Kind.STRING ? token.text() : null;
            boolean whole = label.equals(literal);
            if (literal != null
                    && (whole || element.matcher(literal).find())
                    && isOfType(
                            view,
                            token,
                            whole ? NO_LABEL : element.matcher(literal).replaceAll(NO_LABEL))) {
                String quoted = '"' + newLabel.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
                result.append(text, copied, token.start())
                        .append(
                                Literals.quote(
                                        whole
                                                ? newLabel
                                                : element.matcher(literal)
                                                        .replaceAll(
                                                                Matcher.quoteReplacement(quoted))));
                copied = token.end();
            }
        }
        return copied == 0
                ? Optional.empty()
                : Optional.of(view.withText(result + text.substring(copied)));
    }

    /**
     * A literal means a label if, with one that is none in its place, binding fails as the enum
     * would.
     */
    private boolean isOfType(ViewDef view, Token literal, String spoiled) {
        String text =
                view.text().substring(0, literal.start())
                        + Literals.quote(spoiled)
                        + view.text().substring(literal.end());
        BindContext inside =
                binding.searching(view.searchPath()).within(QueryEnvironment.none().inside(view));
        String failure =
                failureOf(
                        () ->
                                new QueryBinder(inside)
                                        .bind(
                                                (QuerySyntax)
                                                        Parser.parse(text, false)
                                                                .statements()
                                                                .get(0)));
        return failure.equals(
                failureOf(() -> ValueText.parse(type.type(), NO_LABEL, binding.zone())));
    }

    private static String failureOf(Runnable attempt) {
        try {
            attempt.run();
            return "";
        } catch (SqlException e) {
            if (e.state() == SqlState.QUERY_CANCELED) {
                throw e;
            }
            return e.getMessage();
        }
    }
}
