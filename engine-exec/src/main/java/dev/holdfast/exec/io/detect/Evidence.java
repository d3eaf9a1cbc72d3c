package dev.holdfast.exec.io.detect;

import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.io.FormOptions.DateOrder;
import dev.holdfast.exec.io.FormOptions.Decimal;
import dev.holdfast.exec.io.csv.FileColumn;
import dev.holdfast.exec.io.csv.RecordReader;
import dev.holdfast.exec.io.csv.Records;
import dev.holdfast.exec.io.csv.RowLayout;
import java.io.Serializable;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;

/**
 * What the values of a whole file show about its notation. Gathering it takes a pass of its own,
 * which only a file with a value that is ambiguous, or not in PostgreSQL's form, pays for.
 */
final class Evidence implements Serializable {
    /** What one column shows, or all of them. */
    static final class Tally implements Serializable {
        final NumberEvidence numbers = new NumberEvidence();
        final DateEvidence dates = new DateEvidence();

        /** The first two currencies, with their amounts. */
        final Map<String, Witnesses> currencies = new LinkedHashMap<>();
    }

    final Tally file = new Tally();

    private final Tally[] columns;
    private final boolean semicolons;
    private boolean unquotedField;
    private boolean bareNull;
    private boolean quotedNull;

    Evidence(RecordReader reader, RowLayout layout, boolean semicolons) {
        this.semicolons = semicolons;
        int width = layout.names().size();
        this.columns = new Tally[width];
        Arrays.setAll(columns, field -> new Tally());
        Records records = new Records();
        while (reader.read(records, Batch.DEFAULT_ROWS)) {
            for (int row = 0; row < records.size(); row++) {
                // The fields of a ragged row may be in other columns' places.
                if (layout.fits(records, row)) {
                    for (FileColumn column : layout.columns()) {
                        note(records, row, column.field(), column.column().type().kind());
                    }
                }
            }
        }
    }

    Tally column(int field) {
        return columns[field];
    }

    /** Whether the file's writer had no way to write NULL but {@code ""}. */
    boolean quotesNulls() {
        return !bareNull && (quotedNull || !unquotedField);
    }

    private void note(Records records, int row, int field, TypeKind kind) {
        boolean quoted = records.isQuoted(row, field);
        unquotedField |= !quoted;
        bareNull |= records.isNull(row, field);
        String text = kind.isText() ? null : records.text(row, field);
        if (text == null) {
            return;
        }
        quotedNull |= quoted && text.isEmpty();
        if (kind.isNumber()) {
            noteNumber(
                    columns[field], kind.isInteger(), LocalNotation.tidy(text), records.line(row));
        } else if (DateNotation.applies(kind) && !DateShape.startsWithYear(text)) {
            DateShape shape = DateShape.of(LocalNotation.tidy(text));
            Set<DateOrder> possible =
                    shape != null && shape.isOpen() ? shape.possibleOrders() : Set.of();
            if (shape != null && !possible.isEmpty()) {
                boolean differ = !shape.isOneDay(possible);
                columns[field].dates.add(possible, differ, text, records.line(row));
                file.dates.add(possible, differ, text, records.line(row));
            }
        }
    }

    private void noteNumber(Tally column, boolean integer, String text, long line) {
        Amount amount = Amount.of(text);
        String currency = amount.currency();
        if (currency != null
                && (column.currencies.size() < 2 || column.currencies.containsKey(currency))) {
            column.currencies.computeIfAbsent(currency, first -> new Witnesses()).add(text, line);
        }
        String number = amount.number();
        if (number.indexOf('.') >= 0 || number.indexOf(',') >= 0) {
            NumberShape shape = NumberShape.of(number);
            noteMark(column.numbers, integer, shape, text, line);
            noteMark(file.numbers, integer, shape, text, line);
        }
    }

    private void noteMark(
            NumberEvidence numbers, boolean integer, NumberShape shape, String text, long line) {
        Decimal mark = shape.mark();
        boolean witness = mark != null && (!integer || shape.isWhole(mark));
        if (mark != null && witness) {
            numbers.of(mark).add(text, line);
        } else if (shape.isAmbiguous()) {
            (!integer && text.equals(shape.byPoint()) ? numbers.readable : numbers.unreadable)
                    .add(text, line);
        }
        if (integer
                && !semicolons
                && text.indexOf('.') < 0
                && (witness
                        ? mark == Decimal.COMMA
                        : shape.isAmbiguous() && !shape.isWhole(Decimal.COMMA))) {
            numbers.grouped.add(text, line);
        }
    }
}
