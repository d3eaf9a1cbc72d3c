package dev.holdfast.jdbc;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.Times;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.sql.session.Argument;
import dev.holdfast.sql.session.Prepared;
import dev.holdfast.sql.session.SqlSession;
import dev.holdfast.sql.session.StatementDescription;
import java.sql.Date;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The parameters of a statement that were set to a {@link Date}. Each is a date, except where the
 * statement wants a timestamptz: there it is midnight in the zone of the date's calendar, which may
 * not be the session's.
 */
final class DateParameters {
    private final @Nullable Long[] midnights;

    // The types that the statement gives its parameters, and what they were worked out from.
    private List<SqlType> wanted = List.of();
    private List<SqlType> given = List.of();
    private @Nullable Catalog catalog;

    DateParameters(int count) {
        this.midnights = new Long[count];
    }

    /** {@code offsetMillis} is the calendar's offset from UTC on that day. */
    void set(int position, int day, int offsetMillis) {
        midnights[position] = day * Times.MICROS_PER_DAY - offsetMillis * 1000L;
    }

    void clear(int position) {
        midnights[position] = null;
    }

    /** Whether some date starts at another instant in the session's zone. */
    boolean differIn(ZoneId zone, List<Argument> arguments) {
        for (int i = 0; i < midnights.length; i++) {
            Long midnight = midnights[i];
            if (midnight != null
                    && arguments.get(i).value() instanceof Integer day
                    && Times.toLocal(midnight, zone) != day * Times.MICROS_PER_DAY) {
                return true;
            }
        }
        return false;
    }

    /** The arguments, with an instant for each date that the statement takes as one. */
    List<Argument> resolve(
            List<Argument> arguments, SqlSession session, List<Prepared> statements) {
        List<SqlType> open =
                IntStream.range(0, midnights.length)
                        .mapToObj(
                                i ->
                                        midnights[i] == null
                                                ? arguments.get(i).type()
                                                : SqlType.UNKNOWN)
                        .toList();
        Catalog current = session.catalog();
        if (current != catalog || !open.equals(given)) {
            wanted = describe(open, session, statements);
            given = open;
            catalog = current;
        }
        List<Argument> resolved = new ArrayList<>(arguments);
        for (int i = 0; i < Math.min(midnights.length, wanted.size()); i++) {
            if (midnights[i] != null && wanted.get(i).kind() == TypeKind.TIMESTAMPTZ) {
                resolved.set(i, new Argument(SqlType.TIMESTAMPTZ, midnights[i]));
            }
        }
        return resolved;
    }

    private static List<SqlType> describe(
            List<SqlType> open, SqlSession session, List<Prepared> statements) {
        List<SqlType> types = open;
        try {
            for (Prepared statement : statements) {
                StatementDescription description =
                        StatementDescription.of(session, statement, types);
                types = description == null ? types : description.parameterTypes();
            }
            return types;
        } catch (SqlException e) {
            // Only their being dates gives the statement a meaning. Running it reports any other
            // fault.
            return open;
        }
    }
}
