package dev.holdfast.sql.ast;

import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Rule;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A constraint as written, on a column or on a table. */
public record ConstraintSyntax(
        @Nullable String name,
        Body body,
        ConstraintDef.Timing timing,
        boolean notValid,
        boolean enforced) {
    public static ConstraintSyntax of(Body body) {
        return new ConstraintSyntax(null, body, ConstraintDef.Timing.NOT_DEFERRABLE, false, true);
    }

    /** The same without NOT VALID. */
    public ConstraintSyntax validated() {
        return new ConstraintSyntax(name, body, timing, false, enforced);
    }

    /** What it demands. */
    public sealed interface Body {
        /** The words that name its kind. */
        default String keyword() {
            return this instanceof Key key
                    ? (key.primary() ? "PRIMARY KEY" : "UNIQUE")
                    : this instanceof NotNull
                            ? "NOT NULL"
                            : this instanceof Check
                                    ? "CHECK"
                                    : this instanceof Exclusion ? "EXCLUDE" : "FOREIGN KEY";
        }
    }

    /** NOT NULL. */
    public record NotNull(String column) implements Body {}

    /** CHECK. */
    public record Check(Syntax condition) implements Body {}

    /** UNIQUE or PRIMARY KEY, on {@code columns} or else by USING INDEX {@code index}. */
    public record Key(
            List<String> columns,
            boolean primary,
            boolean nullsNotDistinct,
            List<String> included,
            @Nullable String index,
            boolean withoutOverlaps)
            implements Body {
        public static Key on(List<String> columns, boolean primary) {
            return new Key(columns, primary, false, List.of(), null, false);
        }
    }

    /** EXCLUDE, with one operator for each term. */
    public record Exclusion(
            String method,
            List<SchemaSyntax.IndexTerm> terms,
            List<String> operators,
            List<String> included,
            @Nullable Syntax predicate)
            implements Body {}

    /** No {@code parentColumns} means the parent's primary key. */
    public record ForeignKey(
            List<String> columns,
            Name parent,
            List<String> parentColumns,
            boolean matchFull,
            Action onUpdate,
            Action onDelete,
            boolean period)
            implements Body {}

    /** No {@code columns} means all of the key's. */
    public record Action(Rule.ActionKind kind, List<String> columns) {
        public static final Action NONE = new Action(Rule.ActionKind.NO_ACTION, List.of());
    }
}
