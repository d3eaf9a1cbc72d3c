package dev.holdfast.sql.embed;

import dev.holdfast.HoldfastException;
import dev.holdfast.ViolationException;
import dev.holdfast.core.error.Offence;
import dev.holdfast.core.error.Offenders;
import dev.holdfast.core.error.SqlException;
import java.util.function.Supplier;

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
        Offenders offenders = error.offenders();
        String code = error.code();
        HoldfastException translated =
                offence == null
                        ? new HoldfastException(
                                code, error.getMessage(), error.detail(), error.hint())
                        : new ViolationException(
                                code,
                                error.getMessage(),
                                error.detail(),
                                error.hint(),
                                new ViolationData(
                                        offence.table(),
                                        offence.constraint(),
                                        offence.columns(),
                                        offence.values(),
                                        offence.position()),
                                offenders == null ? null : OffendingRowsData.of(offenders));
        Throwable[] causes = error.getSuppressed();
        if (causes.length > 0) {
            translated.initCause(causes[0]);
        }
        return translated;
    }
}
