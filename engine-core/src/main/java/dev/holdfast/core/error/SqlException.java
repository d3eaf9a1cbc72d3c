package dev.holdfast.core.error;

import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A failure that a user can act on. It has no stack trace: a load may raise one per bad row. */
public final class SqlException extends RuntimeException {
    /** A longer line quotes a long value, and keeps only its two ends. */
    private static final int LONGEST_LINE = 1000;

    private static final int KEPT_AT_EACH_END = 150;

    private final SqlState state;
    private @Nullable String detail;
    private @Nullable String hint;
    private @Nullable String context;
    private @Nullable Offence offence;
    private @Nullable Offenders offenders;
    private @Nullable String name;
    private int offset = -1;

    /**
     * The objects that it is about, by the names of the options of RAISE. They go before those of
     * the offence.
     */
    private @Nullable Map<String, String> fields;

    /** The code that a routine gave it. */
    private @Nullable String raisedCode;

    private boolean blamesValue;

    SqlException(SqlState state, String message) {
        this(shortened(message), state);
    }

    private SqlException(String wholeMessage, SqlState state) {
        super(wholeMessage, null, true, false);
        this.state = state;
    }

    /**
     * An error that a routine raises, under any code. To the engine it is {@link
     * SqlState#RAISE_EXCEPTION}, so that no routine can pose as a full disk or a conflict. Its
     * message, and the "detail" and "hint" among the fields, stay whole, since a program may parse
     * them.
     */
    public static SqlException raised(String code, String message, Map<String, String> fields) {
        SqlException error = new SqlException(message, SqlState.RAISE_EXCEPTION);
        error.raisedCode = code;
        error.detail = fields.get("detail");
        error.hint = fields.get("hint");
        error.fields = fields.isEmpty() ? null : fields;
        return error;
    }

    /** The error that had this {@link #state} and {@link #code}, with another message. */
    public static SqlException of(SqlState state, String code, String message) {
        return state == SqlState.RAISE_EXCEPTION
                ? raised(code, shortened(message), Map.of())
                : state.error(message);
    }

    public SqlState state() {
        return state;
    }

    /** The SQLSTATE that the user sees. */
    public String code() {
        return raisedCode != null ? raisedCode : state.code();
    }

    /**
     * What PostgreSQL reports beside the message: the "schema", "table", "column", "datatype",
     * "constraint" or "routine".
     */
    public @Nullable String field(String field) {
        if (fields != null) {
            return fields.get(field);
        }
        if (offence == null || !code().startsWith("23")) {
            return null;
        }
        boolean notNull = state == SqlState.NOT_NULL_VIOLATION;
        return switch (field) {
            case "schema" -> offence.schema();
            case "table" -> offence.table();
            case "column" ->
                    notNull && !offence.columns().isEmpty() ? offence.columns().get(0) : null;
            case "constraint" -> notNull ? null : offence.constraint();
            default -> null;
        };
    }

    public SqlException withFields(Map<String, String> fields) {
        this.fields = fields;
        return this;
    }

    /**
     * An error of the same kind and about the same objects with another message, and nothing else.
     */
    public SqlException reworded(String message) {
        SqlException other = of(state, code(), message);
        other.fields = fields;
        return other;
    }

    @Override
    public String getMessage() {
        return Objects.requireNonNull(super.getMessage());
    }

    public @Nullable String detail() {
        return detail;
    }

    public @Nullable String hint() {
        return hint;
    }

    /** The statements of routines that it has left, one on a line, innermost first. */
    public @Nullable String context() {
        return context;
    }

    /** Deep recursion keeps only its innermost lines. */
    public void addContext(String line) {
        if (context == null) {
            context = line;
        } else if (context.length() < LONGEST_LINE) {
            context += "\n" + line;
        }
    }

    /** The row and rule at fault, if a row was refused. */
    public @Nullable Offence offence() {
        return offence;
    }

    /** The stored rows at fault, if a change of a definition was refused. */
    public @Nullable Offenders offenders() {
        return offenders;
    }

    /** Where in the SQL text the fault is, in chars from 0, or -1. */
    public int offset() {
        return offset;
    }

    /**
     * What the message names as at fault: a file, or a name or word of the SQL text, without its
     * schema or table.
     */
    public @Nullable String name() {
        return name;
    }

    public SqlException withName(@Nullable String name) {
        this.name = name;
        return this;
    }

    public SqlException withDetail(@Nullable String detail) {
        this.detail = detail == null ? null : shortenedByLine(detail);
        return this;
    }

    public SqlException withHint(@Nullable String hint) {
        this.hint = hint == null ? null : shortenedByLine(hint);
        return this;
    }

    public SqlException withOffence(Offence offence) {
        this.offence = offence;
        return this;
    }

    public SqlException withOffenders(Offenders offenders) {
        this.offenders = offenders;
        return this;
    }

    public SqlException at(int offset) {
        this.offset = offset;
        return this;
    }

    /** Keeps the underlying failure for whoever reads a stack trace. */
    public SqlException because(Throwable cause) {
        addSuppressed(cause);
        return this;
    }

    /** Whether one value met a limit, so that a load may reject its row and go on. */
    public boolean blamesValue() {
        return blamesValue;
    }

    public SqlException blamingValue() {
        this.blamesValue = true;
        return this;
    }

    /** A detail may be a long list, with an item on each line. */
    private static String shortenedByLine(String text) {
        return text.length() <= LONGEST_LINE
                ? text
                : text.lines().map(SqlException::shortened).collect(Collectors.joining("\n"));
    }

    private static String shortened(String text) {
        if (text.length() <= LONGEST_LINE) {
            return text;
        }
        int headEnd = text.offsetByCodePoints(0, KEPT_AT_EACH_END);
        int tailStart = text.offsetByCodePoints(text.length(), -KEPT_AT_EACH_END);
        return text.substring(0, headEnd)
                + "...("
                + text.codePointCount(headEnd, tailStart)
                + " more characters)..."
                + text.substring(tailStart);
    }
}
