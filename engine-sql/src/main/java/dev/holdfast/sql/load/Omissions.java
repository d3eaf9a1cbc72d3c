package dev.holdfast.sql.load;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.bind.expr.PostgresNames;
import dev.holdfast.sql.lex.Token;
import dev.holdfast.sql.session.SqlSession;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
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

    /** The failures that come of a definition which is there or not, unlike in PostgreSQL. */
    private static final Set<SqlState> OF_OTHER_DEFINITIONS =
            EnumSet.of(
                    SqlState.UNDEFINED_TABLE,
                    SqlState.UNDEFINED_COLUMN,
                    SqlState.UNDEFINED_OBJECT,
                    SqlState.UNDEFINED_FUNCTION,
                    SqlState.INVALID_SCHEMA_NAME,
                    SqlState.INVALID_FOREIGN_KEY,
                    SqlState.DUPLICATE_TABLE,
                    SqlState.DUPLICATE_COLUMN,
                    SqlState.DUPLICATE_OBJECT,
                    SqlState.DUPLICATE_FUNCTION,
                    SqlState.DEPENDENT_OBJECTS_STILL_EXIST);

    private final SqlSession session;
    private final SchemaTrials trials;
    private final Set<String> objects = new HashSet<>();
    private final Set<String> tablesThatLostRules = new HashSet<>();

    /** The tables that inherit, and so miss what their parents gain later. */
    private final Set<String> heirs = new HashSet<>();

    private final Set<String> nondeterministic = new HashSet<>();
    private final Map<String, List<String>> bodies = new HashMap<>();

    /** Whether there may be types, functions and operators whose names we cannot know. */
    private boolean unknownNames;

    /** Whether a block or a call was passed over, which may have made or dropped anything. */
    private boolean unknownEffects;

    /** By routine, a function that its body calls and Holdfast lacks. */
    private final Map<String, String> lackingCalls = new HashMap<>();

    Omissions(SqlSession session, SchemaTrials trials) {
        this.session = session;
        this.trials = trials;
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

    void addUnknownEffects() {
        unknownEffects = true;
    }

    void addHeir(String table) {
        heirs.add(table);
    }

    void addRuleOf(String table) {
        tablesThatLostRules.add(table);
    }

    /** Notes what a routine or a view refers to. A routine's body is bound only when it runs. */
    void defined(String name, Clause statement) {
        objects.remove(name);
        List<String> names = bodies.computeIfAbsent(name, unused -> new ArrayList<>());
        names.addAll(statement.names());
        lackingCalls.remove(name);
        for (int i = 1; i < statement.size(); i++) {
            if (statement.is(i - 1, "as")
                    && statement.tokens().get(i).kind() == Token.Kind.STRING) {
                Clause body = Clause.of(statement.word(i));
                names.addAll(body.names());
                body.calls().stream()
                        .filter(this::isLacking)
                        .findFirst()
                        .ifPresent(called -> lackingCalls.put(name, called));
            }
        }
    }

    /** Some functions have no entry in the registry, so only a trial tells. */
    private boolean isLacking(String function) {
        if (!PostgresNames.isLackingFunction(function) || bodies.containsKey(function)) {
            return false;
        }
        SqlException error = trials.probe("SELECT " + function + "(NULL)");
        return error != null && error.state() == SqlState.FEATURE_NOT_SUPPORTED;
    }

    /**
     * Why a rule or a default could not be computed, if a routine that it reaches calls a function
     * that we lack.
     */
    @Nullable SqlException uncomputable(Clause clause) {
        for (String name : lackingCalls.isEmpty() ? Set.<String>of() : reached(clause.calls())) {
            if (lackingCalls.containsKey(name)) {
                return SqlState.FEATURE_NOT_SUPPORTED.error(
                        "function "
                                + lackingCalls.get(name)
                                + ", which "
                                + name
                                + " calls, is not supported");
            }
        }
        return null;
    }

    private Set<String> reached(Collection<String> names) {
        Set<String> reached = new LinkedHashSet<>();
        Deque<String> pending = new ArrayDeque<>(names);
        while (!pending.isEmpty()) {
            String name = pending.remove();
            if (reached.add(name)) {
                pending.addAll(bodies.getOrDefault(name, List.of()));
            }
        }
        return reached;
    }

    boolean isNondeterministic(Clause clause) {
        return clause.names().stream().anyMatch(nondeterministic::contains);
    }

    boolean hasLackingCalls() {
        return !lackingCalls.isEmpty();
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
        if (unknownEffects && OF_OTHER_DEFINITIONS.contains(error.state())) {
            return true;
        }
        return switch (error.state()) {
            case FEATURE_NOT_SUPPORTED -> true;
            // We have some of PostgreSQL's functions for fewer types than it does.
            case UNDEFINED_FUNCTION ->
                    omitted || unknownNames || (name != null && PostgresNames.isFunction(name));
            case DATATYPE_MISMATCH, CANNOT_COERCE, AMBIGUOUS_FUNCTION ->
                    !standIns(clause.names()).isEmpty();
            case UNDEFINED_COLUMN -> clause.names().stream().anyMatch(heirs::contains);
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
        Set<String> reached = reached(statement.names());
        for (String name : reached) {
            if (objects.contains(name)) {
                return SqlState.FEATURE_NOT_SUPPORTED.error("it depends on \"" + name + "\"");
            }
        }
        return misjudged(reached, standIns(reached), false);
    }
}
