package dev.holdfast.sql.load;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.lex.Token;
import dev.holdfast.sql.session.SqlSession;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a check's schema has lost so far, and so which later failures and rules follow from that.
 * Names are compared without their schemas, which errs towards listing a rule as unchecked.
 */
final class Omissions {
    /**
     * How far a column's values can be trusted. The column has a domain whose name says so, and
     * thus keeps the mark when it is renamed, copied or inherited.
     */
    enum StandIn {
        /** Equal values have equal text, but order and letter case are not known. */
        COLLATED("holdfast_collated_"),
        /** Only whether a value is NULL is known. */
        OPAQUE("holdfast_opaque_");

        final String prefix;

        StandIn(String prefix) {
            this.prefix = prefix;
        }
    }

    private final SqlSession session;
    private final Set<String> objects = new HashSet<>();
    private final Set<String> tablesThatLostRules = new HashSet<>();
    private final Set<String> nondeterministic = new HashSet<>();
    private final Map<String, List<String>> bodies = new HashMap<>();

    /** Whether there may be types, functions and operators whose names we cannot know. */
    private boolean unknownNames;

    Omissions(SqlSession session) {
        this.session = session;
    }

    void addDefinition(String kind, String name, Clause statement) {
        // Nothing refers to these by name, and the name may be that of a table or a function too.
        if (!name.isEmpty() && !Set.of("trigger", "extension", "operator", "rule").contains(kind)) {
            objects.add(name);
        }
        unknownNames |= Set.of("extension", "operator", "cast").contains(kind);
        List<String> words = statement.tokens().stream().map(Token::text).toList();
        int option = words.indexOf("deterministic");
        if (kind.equals("collation")
                && (isNondeterministic(statement)
                        || (option >= 0
                                && statement.is(option + 1, "=")
                                && !statement.word(option + 2).equalsIgnoreCase("true")))) {
            nondeterministic.add(name);
        }
    }

    void addRuleOf(String table) {
        tablesThatLostRules.add(table);
    }

    /** Notes what a routine or a view refers to. A routine's body is bound only when it runs. */
    void defined(String name, Clause statement) {
        objects.remove(name);
        List<String> names = bodies.computeIfAbsent(name, unused -> new ArrayList<>());
        names.addAll(statement.names());
        for (int i = 1; i < statement.size(); i++) {
            if (statement.is(i - 1, "as")
                    && statement.tokens().get(i).kind() == Token.Kind.STRING) {
                names.addAll(Clause.of(statement.word(i)).names());
            }
        }
    }

    boolean isNondeterministic(Clause clause) {
        return clause.names().stream().anyMatch(nondeterministic::contains);
    }

    boolean mayExplain(Clause clause) {
        return unknownNames || clause.names().stream().anyMatch(objects::contains);
    }

    /** Whether a failure is Holdfast's, so that PostgreSQL may well take the clause. */
    boolean explains(SqlException error, Clause clause) {
        String name = error.name();
        boolean omitted =
                name != null
                        ? objects.contains(name)
                        : clause.names().stream().anyMatch(objects::contains);
        boolean lostRule = clause.names().stream().anyMatch(tablesThatLostRules::contains);
        return switch (error.state()) {
            case FEATURE_NOT_SUPPORTED -> true;
            case UNDEFINED_FUNCTION -> omitted || unknownNames;
            case UNDEFINED_OBJECT ->
                    omitted
                            || unknownNames
                            || (lostRule && (clause.has("constraint") || clause.has("index")));
            case UNDEFINED_TABLE -> omitted || "spatial_ref_sys".equals(name);
            case INVALID_SCHEMA_NAME -> omitted;
            case INVALID_FOREIGN_KEY -> lostRule;
            case SYNTAX_ERROR -> unknownNames && clause.names().contains("operator");
            default -> false;
        };
    }

    /** The columns with a stand-in for their type, in the tables of these names. */
    Map<String, StandIn> standIns(Collection<String> tables) {
        Map<String, StandIn> found = new HashMap<>();
        for (TableDef table : session.catalog().all(TableDef.class)) {
            if (tables.contains(table.name())) {
                for (ColumnDef column : table.columns()) {
                    for (StandIn standIn : StandIn.values()) {
                        if (column.type().toString().contains(standIn.prefix)) {
                            found.put(column.name(), standIn);
                        }
                    }
                }
            }
        }
        return found;
    }

    /** Why a rule over these names would be checked wrongly, if it would. */
    static @Nullable SqlException misjudged(
            Collection<String> names, Map<String, StandIn> columns, boolean onlyEquality) {
        for (String name : names) {
            StandIn standIn = columns.get(name);
            if (standIn == StandIn.OPAQUE || (standIn != null && !onlyEquality)) {
                return SqlState.FEATURE_NOT_SUPPORTED.error(
                        "the type or collation of column \"" + name + "\" is not supported");
            }
        }
        return null;
    }

    /** The same for a unique index. */
    @Nullable SqlException misjudgedIndex(Clause index) {
        if (isNondeterministic(index)) {
            return SqlState.FEATURE_NOT_SUPPORTED.error("its collation is not supported");
        }
        Clause keys = index.from(index.find("("));
        boolean plain =
                !keys.has("where") && keys.tokens().stream().filter(t -> t.is("(")).count() == 1;
        return misjudged(keys.names(), standIns(index.slice(0, index.find("(")).names()), plain);
    }

    /** The same for a trigger or an assertion, with all the routines and views that it reaches. */
    @Nullable SqlException misjudgedThroughBodies(Clause statement) {
        Set<String> reached = new HashSet<>();
        Deque<String> pending = new ArrayDeque<>(statement.names());
        while (!pending.isEmpty()) {
            String name = pending.remove();
            if (reached.add(name)) {
                if (objects.contains(name)) {
                    return SqlState.FEATURE_NOT_SUPPORTED.error("it depends on \"" + name + "\"");
                }
                pending.addAll(bodies.getOrDefault(name, List.of()));
            }
        }
        return misjudged(reached, standIns(reached), false);
    }
}
