package dev.holdfast.sql.report;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.core.error.Offence;
import dev.holdfast.exec.expr.rule.OffendingRow;
import dev.holdfast.exec.load.files.FileSummary;
import dev.holdfast.exec.load.files.TableInput;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a report keeps of a violation in order to show it. Its size does not depend on the row's.
 *
 * @param place null for a group, and for a row that was stored before
 * @param cells the bad ones and the first others; only the bad ones if the row's fields were not
 *     kept
 */
public record Sample(TableInput.@Nullable Place place, String text, List<Cell> cells) {
    private static final int MOST_GOOD_CELLS = 9;
    private static final int MOST_CELLS = 24;

    /** {@code text} is null for NULL. */
    public record Cell(String heading, @Nullable String text, boolean bad) {
        public Cell {
            heading = OffendingRow.shorten(heading);
            text = text == null ? null : OffendingRow.shorten(text);
        }
    }

    static Sample of(Finding finding, List<@Nullable String> fields) {
        Offence offence = finding.offence();
        TableInput.Place place = finding.place();
        List<FileSummary.Field> names = place == null ? List.of() : place.file().fields();
        List<Cell> cells = new ArrayList<>();
        Set<String> shown = new HashSet<>();
        int good = 0;
        for (int i = 0; i < fields.size() && cells.size() < MOST_CELLS; i++) {
            ColumnDef column = i < names.size() ? names.get(i).column() : null;
            boolean surplus = i >= names.size();
            boolean bad =
                    surplus
                            || (column != null
                                    && offence.columns().contains(column.name())
                                    && shown.add(column.name()));
            if (bad || good++ < MOST_GOOD_CELLS) {
                cells.add(new Cell(surplus ? "(extra)" : names.get(i).name(), fields.get(i), bad));
            }
        }
        // These come from a default or a folder's name, or the row's fields are not at hand.
        for (int i = 0; i < offence.values().size() && i < offence.columns().size(); i++) {
            if (!shown.contains(offence.columns().get(i)) && cells.size() < MOST_CELLS) {
                cells.add(new Cell(offence.columns().get(i), offence.values().get(i), true));
            }
        }
        return new Sample(place, finding.describe(), cells);
    }

    /** Such as {@code orders.csv:4: The value 0 for "qty" breaks the rule qty > 0.} */
    public String line() {
        return place == null ? text : Finding.label(place) + ": " + text;
    }
}
