package dev.holdfast.sql.report;

import dev.holdfast.core.error.Offence;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.exec.expr.rule.OffendingRow;
import dev.holdfast.exec.load.files.TableInput;
import dev.holdfast.exec.load.reject.RejectedRow;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * One violation: a row, or a group of rows under an assertion, that breaks one rule.
 *
 * @param table empty for an assertion that reads no table
 * @param place null for a group, and for a row that was stored before
 * @param cause null unless it is a knock-on
 */
public record Finding(
        RuleId rule,
        String table,
        TableInput.@Nullable Place place,
        SqlException error,
        @Nullable Cause cause) {
    private static final int SHOWN_CHARACTERS = 240;

    /**
     * A row's rejected parent, and the fault for which that, or an ancestor of it, was rejected.
     */
    public record Cause(
            String parentTable, TableInput.Place parent, RuleId rootRule, TableInput.Place root) {}

    /** Such as {@code orders.csv:4}. */
    public static String label(TableInput.Place place) {
        return place.file().file().label() + ":" + place.line();
    }

    public Offence offence() {
        return Objects.requireNonNull(error.offence());
    }

    /** All that the error says. */
    public String message() {
        return RejectedRow.message(error) + (error.hint() == null ? "" : " (" + error.hint() + ")");
    }

    /** What is wrong, shortly, for a reader who has the rule's name already. */
    String describe() {
        Offence offence = offence();
        String text = error.detail();
        if (offence.constraint() == null
                || text == null
                || !error.state().code().startsWith("23")) {
            String message = RejectedRow.message(error);
            String values =
                    offence.values().stream()
                            .map(OffendingRow::shorten)
                            .collect(Collectors.joining(", "));
            text =
                    message.contains(values)
                            ? message
                            : "("
                                    + String.join(", ", offence.columns())
                                    + ")=("
                                    + values
                                    + "): "
                                    + message;
        }
        return OffendingRow.shorten(text, SHOWN_CHARACTERS)
                + (cause == null ? "" : " See " + label(cause.parent) + ".");
    }
}
