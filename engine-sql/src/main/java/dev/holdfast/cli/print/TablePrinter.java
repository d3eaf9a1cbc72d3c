package dev.holdfast.cli.print;

import dev.holdfast.core.type.SqlType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Aligned columns. A long result is measured a page at a time, and its columns only ever widen. */
final class TablePrinter implements RowPrinter {
    private static final int PAGE_ROWS = 10_000;
    private static final int PAGE_CHARS = 4 << 20;

    /** A longer cell sticks out, so that one huge value does not pad every row. */
    private static final int MAX_WIDTH = 200;

    private final Console console;
    private final List<SqlType> types;
    private final String[] header;
    private final int[] widths;
    private final List<String[]> page = new ArrayList<>();
    private long pageChars;
    private long rows;
    private boolean headed;

    TablePrinter(Console console, List<String> names, List<SqlType> types) {
        this.console = console;
        this.types = types;
        this.widths = new int[names.size()];
        this.header = measure(names.toArray(new String[0]));
    }

    @Override
    public void row(@Nullable String[] cells) {
        page.add(measure(cells));
        rows++;
        if (page.size() == PAGE_ROWS || pageChars >= PAGE_CHARS) {
            printPage();
        }
    }

    @Override
    public void complete() {
        printPage();
        console.print("(" + TerminalText.counted(rows, "row") + ")\n");
    }

    @Override
    public void close() {
        if (!page.isEmpty()) {
            printPage();
        }
    }

    private String[] measure(@Nullable String[] cells) {
        String[] shown = new String[cells.length];
        for (int i = 0; i < cells.length; i++) {
            shown[i] = TerminalText.escape(Objects.requireNonNullElse(cells[i], "NULL"));
            widths[i] = Math.max(widths[i], Math.min(MAX_WIDTH, TerminalText.width(shown[i])));
            pageChars += shown[i].length();
        }
        return shown;
    }

    private void printPage() {
        if (!headed) {
            headed = true;
            print(header);
            console.print(
                    Arrays.stream(widths)
                            .mapToObj(width -> "-".repeat(width + 2))
                            .collect(Collectors.joining("+", "", "\n")));
        }
        page.forEach(this::print);
        page.clear();
        pageChars = 0;
    }

    private void print(String[] cells) {
        StringBuilder line = new StringBuilder();
        for (int i = 0; i < cells.length; i++) {
            String padding = " ".repeat(Math.max(0, widths[i] - TerminalText.width(cells[i])));
            line.append(i == 0 ? " " : " | ");
            if (types.get(i).kind().isNumber()) {
                line.append(padding).append(cells[i]);
            } else {
                line.append(cells[i]).append(i == cells.length - 1 ? "" : padding);
            }
        }
        console.print(line.append('\n').toString());
    }
}
