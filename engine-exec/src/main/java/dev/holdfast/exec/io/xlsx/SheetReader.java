package dev.holdfast.exec.io.xlsx;

import java.io.Closeable;
import java.io.IOException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a sheet and the cells of each, in order. The size that a sheet states is not used.
 */
final class SheetReader implements Closeable {
    private static final int MAX_COLUMNS = 16_384;
    private static final int DATA_DEPTH = 2;
    private static final int ROW_DEPTH = 3;
    private static final int CELL_DEPTH = 4;

    private final XmlPart xml;
    private final boolean uncalculated;
    private boolean inData;
    private long row;
    private int column;

    SheetReader(XmlPart xml, boolean uncalculated) throws IOException {
        this.xml = xml;
        this.uncalculated = uncalculated;
        if (xml.hasRoot("worksheet")) {
            while (!inData && xml.nextChild(1)) {
                inData = xml.is("sheetData");
            }
        }
        if (!inData) {
            throw xml.damaged("it has no list of rows");
        }
    }

    /** The number of the current row, as Excel shows it. */
    long row() {
        return row;
    }

    boolean hasCell() throws IOException {
        while (nextRow()) {
            if (nextCell() != null) {
                return true;
            }
        }
        return false;
    }

    boolean nextRow() throws IOException {
        if (!inData || !xml.nextChild(DATA_DEPTH)) {
            inData = false;
            xml.finish();
            return false;
        }
        String stated = xml.attribute("r");
        long next = stated == null ? row + 1 : xml.number(stated);
        if (!xml.is("row") || next <= row) {
            throw xml.damaged("its rows are out of order after row " + row);
        }
        row = next;
        column = -1;
        return true;
    }

    /** The row's next cell that has a value, or null. */
    @Nullable Cell nextCell() throws IOException {
        while (xml.nextChild(ROW_DEPTH)) {
            Cell cell = xml.is("c") ? readCell() : null;
            if (cell != null) {
                return cell;
            }
        }
        return null;
    }

    private @Nullable Cell readCell() throws IOException {
        moveTo(xml.attribute("r"));
        String type = Objects.requireNonNullElse(xml.attribute("t"), "n");
        String styleText = xml.attribute("s");
        int style = styleText == null ? 0 : xml.number(styleText);
        String value = null;
        String formula = null;
        while (xml.nextChild(CELL_DEPTH)) {
            if (xml.is("is")) {
                value = xml.richText();
                type = "inlineStr";
            } else if (xml.is("v") && value == null) {
                value = type.equals("str") ? XmlPart.unescape(xml.text()) : xml.text();
            } else if (xml.is("f")) {
                formula = xml.text();
            }
        }
        // Libraries that cannot calculate store nothing, or a zero.
        if (formula != null
                && (value == null
                        || (!type.equals("str")
                                && (value.isEmpty()
                                        || (uncalculated
                                                && type.equals("n")
                                                && value.equals("0")))))) {
            return new Cell(column, Cell.Kind.NO_RESULT, "=" + formula, style);
        }
        return value == null || value.isEmpty()
                ? null
                : new Cell(column, kindOf(type), value, style);
    }

    private Cell.Kind kindOf(String type) throws IOException {
        return switch (type) {
            case "n" -> Cell.Kind.NUMBER;
            case "s" -> Cell.Kind.SHARED;
            case "str", "inlineStr" -> Cell.Kind.STRING;
            case "b" -> Cell.Kind.BOOLEAN;
            case "d" -> Cell.Kind.ISO_DATE;
            case "e" -> Cell.Kind.ERROR;
            default -> throw xml.damaged("a cell in row " + row + " has an unknown type");
        };
    }

    private void moveTo(@Nullable String address) throws IOException {
        int next = column + 1;
        if (address != null) {
            next = -1;
            for (int i = 0; i < address.length() && next < MAX_COLUMNS; i++) {
                int letter = Character.toUpperCase(address.charAt(i)) - 'A';
                if (letter < 0 || letter >= 26) {
                    break;
                }
                next = (next + 1) * 26 + letter;
            }
        }
        if (next <= column || next >= MAX_COLUMNS) {
            throw xml.damaged("the cells of row " + row + " are out of order or out of range");
        }
        column = next;
    }

    @Override
    public void close() throws IOException {
        xml.close();
    }
}
