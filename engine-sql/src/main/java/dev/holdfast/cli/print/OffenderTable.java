package dev.holdfast.cli.print;

import dev.holdfast.core.error.Offenders;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.expr.rule.OffendingRow;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Draws the rows that stopped an ALTER. A value that duplicates share is shown once. */
final class OffenderTable {
    private OffenderTable() {}

    static List<String> lines(Offenders offenders, boolean duplicates) {
        List<String> keys = offenders.keyColumns();
        List<Integer> others =
                IntStream.range(0, keys.size())
                        .filter(i -> !offenders.ruleColumns().contains(keys.get(i)))
                        .boxed()
                        .toList();
        List<String> names = new ArrayList<>(others.stream().map(keys::get).toList());
        names.addAll(offenders.ruleColumns());
        boolean grouped = duplicates && !others.isEmpty();
        ByteArrayOutputStream drawn = new ByteArrayOutputStream();
        Console sheet = new Console(InputStream.nullInputStream(), drawn, drawn, false);
        try (TablePrinter table =
                new TablePrinter(sheet, names, Collections.nCopies(names.size(), SqlType.TEXT))) {
            Offenders.Row previous = null;
            for (Offenders.Row row : offenders.rows()) {
                boolean repeated =
                        grouped && previous != null && previous.values().equals(row.values());
                List<@Nullable String> cells = new ArrayList<>();
                others.forEach(i -> cells.add(row.key().get(i)));
                row.values().forEach(value -> cells.add(repeated ? "(same)" : value));
                table.row(
                        cells.stream()
                                .map(value -> value == null ? "NULL" : OffendingRow.shorten(value))
                                .toArray(String[]::new));
                previous = row;
            }
        }
        sheet.flush();
        return Stream.concat(
                        drawn.toString(StandardCharsets.UTF_8).lines(),
                        Stream.ofNullable(offenders.remainder()))
                .toList();
    }
}
