package dev.holdfast.exec.expr.function;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.SchemaDef;
import dev.holdfast.catalog.schema.SequenceDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.system.ObjectNames;
import dev.holdfast.core.error.SqlState;
import java.time.ZoneId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What an expression may ask of the statement that evaluates it. */
public interface EvalContext {
    ZoneId zone();

    /** When the transaction began, as a stored timestamp. */
    long transactionTime();

    /** When the statement began, as a stored timestamp. */
    long statementTime();

    @Nullable Object parameter(int number);

    Sequences sequences();

    Catalog catalog();

    /**
     * The value of an expression that reads no column, for a function that finds one to evaluate.
     */
    @Nullable Object valueOf(Expr expr);

    /**
     * The array that {@code expr} gives, which must be {@link FixedArray#isFixed}. A statement
     * computes it once for each of its runs.
     */
    default FixedArray fixedArray(Expr expr) {
        return new FixedArray(expr.type().element(), valueOf(expr));
    }

    /** The value of a parameter of the session, or null if there is no such parameter. */
    default @Nullable String setting(String name) {
        return null;
    }

    /**
     * Sets a parameter, or with a null value resets it. A local value lasts until the transaction
     * ends.
     */
    default void changeSetting(String name, @Nullable String value, boolean local) {
        throw new IllegalStateException("a setting outside a session");
    }

    /** The value of a subquery. Only a running statement can have one. */
    default @Nullable Object subquery(Expr.Subquery.Body body, List<@Nullable Object> arguments) {
        throw new IllegalStateException("a subquery outside a statement");
    }

    /** Calls a routine that a user defined. One that returns a set gives a list. */
    default @Nullable Object callRoutine(Expr.Call call, @Nullable Object[] arguments) {
        throw new IllegalStateException("a routine outside a statement");
    }

    /**
     * The one expression that the called routine consists of, over its arguments as parameters.
     * Null if it has to be called.
     */
    default @Nullable Expr routineExpression(Expr.Call call) {
        return null;
    }

    default AdvisoryLocking advisoryLocks() {
        throw SqlState.FEATURE_NOT_SUPPORTED.error("an advisory lock cannot be taken here");
    }

    /**
     * The schemas in which a bare name is looked for, in order. The first is the session's
     * temporary one.
     */
    default List<String> searchedSchemas() {
        return List.of(SchemaDef.TEMPORARY_PREFIX, QualifiedName.SYSTEM, QualifiedName.PUBLIC);
    }

    /** The name of the one role, which is whatever a client has logged in as. */
    default String user() {
        return GeneralFunctions.ownName();
    }

    default String database() {
        return GeneralFunctions.ownName();
    }

    /** The names of this database and of those that are served beside it. */
    default List<String> databases() {
        return List.of(database());
    }

    /** What names the session to a cancel request; 0 without a listener. */
    default int processId() {
        return 0;
    }

    /**
     * Cancels the statement of a listener's session, or with {@code ends} ends it. False if there
     * is no such session.
     */
    default boolean signal(int processId, boolean ends) {
        return false;
    }

    /** Names objects as this session would. */
    default ObjectNames objectNames() {
        return new ObjectNames(catalog(), searchedSchemas(), user());
    }

    /** The last value that a sequence gave to anyone, or null if it has given none. */
    default @Nullable Long lastValue(SequenceDef sequence) {
        throw SqlState.FEATURE_NOT_SUPPORTED.error("a sequence cannot be read here");
    }

    /** The bytes of a table's rows, or of one of its stored indexes. */
    default long storedBytes(TableDef table, @Nullable Integer indexId) {
        throw SqlState.FEATURE_NOT_SUPPORTED.error("a relation cannot be measured here");
    }

    /** How many triggers are running, each within the one before. */
    default int triggerDepth() {
        return 0;
    }

    /** A number that no other transaction has, and that is greater than those given before. */
    default long transactionNumber() {
        throw SqlState.FEATURE_NOT_SUPPORTED.error("there is no transaction here");
    }

    /** The text that the client sent, if the statement came as text. */
    default @Nullable String currentQuery() {
        return null;
    }
}
