package dev.holdfast.sql.embed;

import dev.holdfast.HoldfastException;
import dev.holdfast.OffendingRows;
import dev.holdfast.Violation;
import dev.holdfast.ViolationException;
import dev.holdfast.core.error.Offence;
import dev.holdfast.core.error.Offenders;
import dev.holdfast.core.error.SqlException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The one place where the engine's errors become those of the public API. */
public final class PublicErrors {
    private PublicErrors() {}

    public static <T> T translating(Supplier<T> action) {
        try {
            return action.get();
        } catch (SqlException e) {
            throw of(e);
        }
    }

    public static void translating(Runnable action) {
        try {
            action.run();
        } catch (SqlException e) {
            throw of(e);
        }
    }

    public static HoldfastException of(SqlException error) {
        Offence offence = error.offence();
        String code = error.state().code();
        HoldfastException translated =
                offence == null
                        ? new HoldfastException(
                                code, error.getMessage(), error.detail(), error.hint())
                        : new ViolationException(
                                code,
                                error.getMessage(),
                                error.detail(),
                                error.hint(),
                                new Violation(
                                        offence.table(),
                                        offence.constraint(),
                                        offence.columns(),
                                        offence.values(),
                                        offence.position()),
                                publish(error.offenders()));
        Throwable[] causes = error.getSuppressed();
        if (causes.length > 0) {
            translated.initCause(causes[0]);
        }
        return translated;
    }

    private static @Nullable OffendingRows publish(@Nullable Offenders offenders) {
        return offenders == null
                ? null
                : new OffendingRows(
                        offenders.keyColumns(),
                        offenders.ruleColumns(),
                        offenders.count(),
                        offenders.rows().stream()
                                .map(row -> new OffendingRows.Row(row.key(), row.values()))
                                .toList());
    }
}
