package dev.holdfast.sql.load;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.load.Omissions.StandIn;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Runs as much as it can of one CREATE TABLE or ALTER TABLE. It starts from the bare columns and
 * tries the other clauses one at a time, so that the engine itself says which of them it can keep.
 */
final class TableSalvage {
    private static final String[] CONSTRAINTS = {
        "constraint", "check", "unique", "primary", "foreign", "exclude", "not"
    };
    private static final String[] OPTIONS = {
        "constraint", "check", "unique", "primary", "references", "default", "generated", "collate"
    };

    /** A column with its options, or without a name a constraint of the table. */
    private record Element(String name, String head, List<Clause> options) {}

    private record Option(String column, Clause clause) {}

    private final SchemaTrials trials;
    private final Omissions omissions;
    private final BiConsumer<String, String> unchecked;
    private final Clause statement;
    private final int afterName;
    private final String table;

    /** In the table's own schema, since a dump leaves the search path empty. */
    private final String probeName;

    private final Map<String, StandIn> standIns;

    /**
     * @param unchecked hears what is passed over, and why
     */
    TableSalvage(
            Clause statement,
            SchemaTrials trials,
            Omissions omissions,
            BiConsumer<String, String> unchecked) {
        this.statement = statement;
        this.trials = trials;
        this.omissions = omissions;
        this.unchecked = unchecked;
        afterName =
                statement.afterName(
                        statement.skip(statement.find("table") + 1, "if", "not", "exists", "only"));
        table = statement.word(afterName - 1);
        int schema = afterName - 3;
        probeName =
                (statement.is(schema + 1, ".") ? statement.slice(schema, schema + 2).text() : "")
                        + "holdfast_probe";
        standIns = omissions.standIns(List.of(table));
    }

    /** Throws the failure that leaving out clauses does not mend, if there is one. */
    void run() {
        String head = statement.slice(0, afterName).text() + " ";
        Clause rest = statement.from(afterName);
        if (statement.is(0, "alter") && rest.size() > 0) {
            rest.items().forEach(action -> alter(head, action));
        } else if (rest.is(0, "(") && rest.has(")") && !rest.has("as")) {
            create(head, rest.slice(1, rest.find(")")).items(), rest.from(rest.find(")") + 1));
        } else {
            trials.run(statement.text());
        }
    }

    private void create(String head, List<Clause> items, Clause tail) {
        List<Element> elements = new ArrayList<>();
        Clause options = tail;
        if (tail.is(0, "inherits")) {
            omissions.addHeir(table);
            for (Clause parent : tail.slice(2, tail.find(")")).items()) {
                elements.add(
                        new Element(
                                "", "LIKE " + parent.text() + " INCLUDING DEFAULTS", List.of()));
                standIns.putAll(omissions.standIns(parent.names()));
                passOver("the checks from " + parent.summary(), "inheritance is not supported");
            }
            options = tail.from(tail.find(")") + 1);
        }
        items.forEach(item -> elements.add(element(item)));
        String end = ") " + options.text();
        SqlException error = Omissions.misjudged(options.names(), standIns, false);
        if (error != null) {
            throw error;
        }
        try {
            keepMost(elements, list -> head + "(" + list + end);
        } catch (SqlException e) {
            throw tail.is(0, "inherits") && e.state() == SqlState.DUPLICATE_COLUMN
                    ? SqlState.FEATURE_NOT_SUPPORTED.error("inheritance is not supported")
                    : e;
        }
    }

    private void alter(String head, Clause action) {
        if (action.is(0, "add")) {
            int start =
                    action.is(1, "column", "if")
                            ? action.skip(1, "column", "if", "not", "exists")
                            : 1;
            String add = head + action.slice(0, start).text() + " ";
            keepMost(
                    List.of(element(action.from(start))), item -> item.isEmpty() ? "" : add + item);
            return;
        }
        SqlException error = omissions.uncomputable(action);
        error = error != null ? error : trials.attempt(head + action.text());
        int column = action.skip(1, "column");
        int type = action.skip(column + 1, "set", "data");
        if (error == null) {
            return;
        } else if (action.is(0, "alter") && action.is(type, "type")) {
            // The column's old rules would go on comparing its values as the old type.
            String name = action.slice(column, column + 1).text();
            Element retyped =
                    element(
                            Clause.of(
                                    name
                                            + " "
                                            + action.slice(type + 1, action.find("using")).text()));
            if (!standIns.containsKey(retyped.name()) && !omissions.explains(error, action)) {
                throw error;
            }
            trials.run(head + "DROP COLUMN " + name + " CASCADE");
            trials.run(head + "ADD COLUMN " + retyped.head());
            passOver("the earlier rules on column " + name, error.getMessage());
        } else if (omissions.explains(error, Clause.of(head + action.text()))) {
            passOver(action.summary(), error.getMessage());
        } else {
            throw error;
        }
    }

    private Element element(Clause item) {
        if (item.size() < 2 || item.is(0, "like")) {
            if (item.size() == 0) {
                throw SqlState.SYNTAX_ERROR.error(
                        "syntax error: a column or a constraint is missing");
            }
            return new Element("", item.text(), List.of());
        } else if (item.is(0, CONSTRAINTS)
                && (!item.is(0, "exclude") || item.is(1, "using", "("))) {
            return new Element("", "", List.of(item));
        }
        List<Integer> starts = new ArrayList<>(item.outermost(index -> startsOption(item, index)));
        starts.add(item.size());
        String name = item.slice(0, 1).text();
        Clause declared = item.slice(1, starts.get(0));
        String type = declared.text();
        SqlException unknown = probeColumn(type);
        if (unknown != null
                && unknown.state() == SqlState.SYNTAX_ERROR
                && declared.is(declared.afterName(0), "(")) {
            // An extension's type may have words for modifiers, as in geometry(Point, 4326).
            unknown = probeColumn(declared.slice(0, declared.afterName(0)).text());
        }
        if (unknown != null && omissions.explains(unknown, declared)) {
            type = standIn(item.word(0), StandIn.OPAQUE, "text");
            passOver(
                    "the type of column " + name + ", which is read as text,",
                    unknown.getMessage());
        }
        List<Clause> options = new ArrayList<>();
        for (int i = 1; i < starts.size(); i++) {
            Clause option = item.slice(starts.get(i - 1), starts.get(i));
            SqlException collation =
                    option.is(0, "collate") ? probeColumn("text " + option.text()) : null;
            if (collation == null || collation.state() != SqlState.FEATURE_NOT_SUPPORTED) {
                options.add(option);
            } else if (unknown == null) {
                type =
                        standIn(
                                item.word(0),
                                omissions.isNondeterministic(option)
                                        ? StandIn.OPAQUE
                                        : StandIn.COLLATED,
                                type);
            }
        }
        return new Element(item.word(0), name + " " + type, options);
    }

    private @Nullable SqlException probeColumn(String type) {
        return trials.probe("CREATE TABLE " + probeName + " (c " + type + ")");
    }

    private static boolean startsOption(Clause column, int index) {
        if (index < 2
                || column.is(index - 2, "constraint")
                || column.is(index - 1, ".", "by", "set")) {
            return false;
        }
        return column.is(index, OPTIONS)
                || (column.is(index, "not") && column.is(index + 1, "null"));
    }

    private String standIn(String column, StandIn standIn, String base) {
        standIns.put(column, standIn);
        return trials.domain(standIn.prefix, base);
    }

    private void keepMost(List<Element> elements, UnaryOperator<String> statementOf) {
        Set<Clause> kept = new HashSet<>();
        SqlException bare = trials.probe(statementOf.apply(list(elements, kept)));
        if (bare != null) {
            throw bare;
        }
        List<Option> options = new ArrayList<>();
        elements.forEach(
                each ->
                        each.options()
                                .forEach(clause -> options.add(new Option(each.name(), clause))));
        // A reference may need a later key, and NOT NULL a later default.
        options.sort(Comparator.comparing(option -> option.clause().has("references", "not")));
        Set<String> unfilled = new HashSet<>();
        for (Option option : options) {
            Clause clause = option.clause();
            Clause body = clause.from(clause.is(0, "constraint") ? 2 : 0);
            SqlException error =
                    body.is(0, "not") && unfilled.contains(option.column())
                            ? SqlState.FEATURE_NOT_SUPPORTED.error("its default is passed over")
                            : misjudged(option.column(), body);
            if (error == null) {
                kept.add(clause);
                error = trials.probe(statementOf.apply(list(elements, kept)));
            }
            if (error != null) {
                if (!omissions.explains(error, clause)) {
                    throw error;
                }
                kept.remove(clause);
                if (body.is(0, "default", "generated")) {
                    unfilled.add(option.column());
                }
                passOver(
                        clause.summary()
                                + (option.column().isEmpty()
                                        ? ""
                                        : " on column " + option.column()),
                        error.getMessage());
            }
        }
        trials.run(statementOf.apply(list(elements, kept)));
    }

    private @Nullable SqlException misjudged(String column, Clause rule) {
        SqlException uncomputable = omissions.uncomputable(rule);
        if (uncomputable != null || rule.is(0, "not", "default", "collate")) {
            return uncomputable;
        }
        boolean key = rule.is(0, "primary", "unique", "foreign", "references");
        List<String> names =
                new ArrayList<>(rule.slice(1, rule.find("references", "include")).names());
        if (key) {
            names = rule.is(0, "references") ? new ArrayList<>() : names;
            names.add(column);
        }
        return Omissions.misjudged(names, standIns, key);
    }

    private static String list(List<Element> elements, Set<Clause> kept) {
        return elements.stream()
                .map(
                        each ->
                                each.head()
                                        + each.options().stream()
                                                .filter(kept::contains)
                                                .map(option -> " " + option.text())
                                                .collect(Collectors.joining()))
                .filter(text -> !text.isEmpty())
                .collect(Collectors.joining(", "));
    }

    private void passOver(String what, String reason) {
        omissions.addRuleOf(table);
        unchecked.accept(what + " in table " + table, reason);
    }
}
