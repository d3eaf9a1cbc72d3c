package dev.holdfast.sql.parse;

import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.ast.ConstraintSyntax;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The clauses that may follow a constraint, in any order. What was not written is null. */
final class ConstraintAttributes {
    private @Nullable Boolean deferrable;
    private @Nullable Boolean deferred;
    private @Nullable Boolean enforced;
    private boolean notValid;
    private boolean noInherit;
    private final Tokens tokens;
    private final boolean onColumn;

    /** After a column's constraint, each clause may come only once and NOT VALID not at all. */
    ConstraintAttributes(Tokens tokens, boolean onColumn) {
        this.tokens = tokens;
        this.onColumn = onColumn;
        while (true) {
            if (tokens.at("deferrable") || tokens.at("not", "deferrable")) {
                deferrable = once(deferrable, affirmed());
            } else if (tokens.at("enforced") || tokens.at("not", "enforced")) {
                enforced = once(enforced, affirmed());
            } else if (tokens.accept("initially", "deferred")) {
                deferred = once(deferred, true);
            } else if (tokens.accept("initially", "immediate")) {
                deferred = once(deferred, false);
            } else if (!onColumn && tokens.accept("not", "valid")) {
                notValid = true;
            } else if (tokens.accept("no", "inherit")) {
                noInherit = true;
            } else {
                break;
            }
        }
        if (Boolean.TRUE.equals(deferred) && Boolean.FALSE.equals(deferrable)) {
            throw tokens.invalid("constraint declared INITIALLY DEFERRED must be DEFERRABLE");
        }
    }

    ConstraintDef.@Nullable Timing timing() {
        if (deferrable == null && deferred == null) {
            return null;
        }
        return Boolean.TRUE.equals(deferred)
                ? ConstraintDef.Timing.INITIALLY_DEFERRED
                : Boolean.TRUE.equals(deferrable)
                        ? ConstraintDef.Timing.INITIALLY_IMMEDIATE
                        : ConstraintDef.Timing.NOT_DEFERRABLE;
    }

    /** Refuses every clause but those of timing. */
    ConstraintDef.Timing timingAlone(String kind) {
        if (notValid || noInherit || Boolean.FALSE.equals(enforced)) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    kind
                            + " cannot be marked "
                            + (notValid ? "NOT VALID" : noInherit ? "NO INHERIT" : "NOT ENFORCED"));
        }
        return Objects.requireNonNullElse(timing(), ConstraintDef.Timing.NOT_DEFERRABLE);
    }

    @Nullable Boolean enforced() {
        return enforced;
    }

    boolean notValid() {
        return notValid;
    }

    /** Refuses the clauses that this kind of constraint cannot have. */
    ConstraintSyntax applyTo(@Nullable String name, ConstraintSyntax.Body body) {
        ConstraintDef.Timing timing =
                Objects.requireNonNullElse(timing(), ConstraintDef.Timing.NOT_DEFERRABLE);
        boolean foreign = body instanceof ConstraintSyntax.ForeignKey;
        boolean key =
                body instanceof ConstraintSyntax.Key || body instanceof ConstraintSyntax.Exclusion;
        refuseIf(
                !foreign
                        && !key
                        && (onColumn
                                ? timing() != null
                                : timing != ConstraintDef.Timing.NOT_DEFERRABLE),
                body,
                "DEFERRABLE");
        refuseIf(
                !foreign && !(body instanceof ConstraintSyntax.Check) && enforced != null,
                body,
                Boolean.TRUE.equals(enforced) ? "ENFORCED" : "NOT ENFORCED");
        refuseIf(key && notValid, body, "NOT VALID");
        refuseIf((key || foreign) && noInherit, body, "NO INHERIT");
        return new ConstraintSyntax(name, body, timing, notValid, !Boolean.FALSE.equals(enforced));
    }

    private void refuseIf(boolean misplaced, ConstraintSyntax.Body body, String clause) {
        if (misplaced) {
            throw onColumn
                    ? tokens.invalid("misplaced " + clause + " clause")
                    : SqlState.FEATURE_NOT_SUPPORTED.error(
                            body.keyword() + " constraints cannot be marked " + clause);
        }
    }

    private boolean affirmed() {
        boolean negated = tokens.accept("not");
        tokens.next();
        return !negated;
    }

    private boolean once(@Nullable Boolean earlier, boolean value) {
        if (earlier != null && (onColumn || earlier != value)) {
            throw tokens.invalid("conflicting constraint properties");
        }
        return value;
    }
}
