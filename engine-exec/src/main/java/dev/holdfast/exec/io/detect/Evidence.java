package dev.holdfast.exec.io.detect;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.io.FormOptions.DateOrder;
import dev.holdfast.exec.io.FormOptions.Decimal;
import dev.holdfast.exec.io.csv.RecordReader;
import dev.holdfast.exec.io.csv.Records;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What the values of a whole file show about its notation. Gathering it takes a pass of its own,
 * which only a file with an ambiguous value pays for.
 */
final class Evidence {
    private final Set<Decimal> marks = EnumSet.noneOf(Decimal.class);
    private final boolean semicolons;
    private final Map<Integer, Set<DateOrder>> orders = new HashMap<>();
    private boolean unquotedField;
    private boolean bareNull;
    private boolean quotedNull;

    Evidence(RecordReader reader, FieldMap fields, boolean semicolons) {
        this.semicolons = semicolons;
        Records records = new Records();
        while (reader.read(records, Batch.DEFAULT_ROWS)) {
            for (int row = 0; row < records.size(); row++) {
                // The fields of a ragged row may be in other columns' places.
                if (records.width(row) >= fields.names.size()
                        && records.width(row) - fields.names.size() <= fields.emptyTail) {
                    for (Map.Entry<Integer, ColumnDef> field : fields.columns.entrySet()) {
                        note(
                                field.getKey(),
                                field.getValue().type().kind(),
                                records.text(row, field.getKey()),
                                records.isQuoted(row, field.getKey()));
                    }
                }
            }
        }
    }

    /**
     * The decimal marks that the file's numbers have. Where they differ, one stray value must not
     * decide for its column.
     */
    Set<Decimal> marks() {
        return marks;
    }

    /** The orders that fit all of a field's dates. */
    Set<DateOrder> orders(int field) {
        return orders.getOrDefault(field, Set.of());
    }

    /** The orders that fit all of the file's dates. */
    Set<DateOrder> sharedOrders() {
        Set<DateOrder> shared = EnumSet.allOf(DateOrder.class);
        orders.values().forEach(shared::retainAll);
        return shared;
    }

    /** Whether the file's writer had no way to write NULL but {@code ""}. */
    boolean quotesNulls() {
        return !bareNull && (quotedNull || !unquotedField);
    }

    private void note(int field, TypeKind kind, @Nullable String text, boolean quoted) {
        unquotedField |= !quoted;
        bareNull |= text == null;
        if (text == null || kind.isText()) {
            return;
        }
        quotedNull |= quoted && text.isEmpty();
        if (kind.isNumber() && (text.indexOf('.') >= 0 || text.indexOf(',') >= 0)) {
            NumberShape shape = NumberShape.of(LocalNotation.tidy(text));
            Decimal mark = shape.mark();
            if (mark != null
                    && (!kind.isInteger()
                            || !NumberNotation.withoutZeroFraction(
                                            Objects.requireNonNull(shape.by(mark)))
                                    .contains("."))) {
                marks.add(mark);
                // Among whole numbers such as 1,000, a 3,00 is as likely to have lost a digit.
                if (kind.isInteger()
                        && !semicolons
                        && mark == Decimal.COMMA
                        && text.indexOf('.') < 0) {
                    marks.add(Decimal.POINT);
                }
            }
        } else if (DateNotation.applies(kind)) {
            DateShape shape = DateShape.of(LocalNotation.tidy(text));
            if (shape != null && shape.isOpen() && !shape.possibleOrders().isEmpty()) {
                orders.computeIfAbsent(field, first -> EnumSet.allOf(DateOrder.class))
                        .retainAll(shape.possibleOrders());
            }
        }
    }
}
