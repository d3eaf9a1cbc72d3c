package dev.holdfast.exec.load.reject;

import dev.holdfast.core.error.Offence;
import dev.holdfast.core.error.SqlException;
import java.io.Serializable;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Which of its table's rules an error is about: a constraint, or else the type of a column, or else
 * the form of the row.
 */
public record BrokenRule(@Nullable String constraint, @Nullable String column)
        implements Serializable {
    public static BrokenRule of(SqlException error) {
        Offence offence = Objects.requireNonNull(error.offence());
        return new BrokenRule(
                offence.constraint(),
                offence.constraint() != null || offence.columns().isEmpty()
                        ? null
                        : offence.columns().get(0));
    }
}
