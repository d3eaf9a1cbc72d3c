package dev.holdfast.exec.io.csv;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.core.error.SqlException;
import java.io.ByteArrayInputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/**
 * Rows that are cut from a file and split apart from it are those that reading it in order gives.
 */
class CutRowsTest {
    private static final List<String> ODD_PIECES =
            List.of(
                    "\"",
                    "\"\"",
                    ",\"",
                    "\",",
                    "\\",
                    "\\N",
                    "\\.",
                    "\r",
                    "\n",
                    "\r\n",
                    "\t",
                    " ",
                    "\uFEFF",
                    "é",
                    "\0",
                    "\u001A",
                    "NA",
                    ",",
                    "\"a\nb\"");

    private static final RowInspector LENIENT =
            new RowInspector() {
                @Override
                public boolean dropsByteOrderMark() {
                    return true;
                }

                @Override
                public boolean readsBackslashNull() {
                    return true;
                }

                @Override
                public boolean keepsBlankRow(int width) {
                    return false;
                }

                @Override
                public boolean keeps(Records records, int row, boolean multiline) {
                    return records.length(row, 0) != 5;
                }
            };

    @Test
    void cuttingChangesNoRowLineOrError() {
        List<Dialect.Style> styles = List.of(Dialect.Style.values());
        for (int seed = 0; seed < 3000; seed++) {
            Random random = new Random(seed);
            Dialect.Style style = styles.get(random.nextInt(styles.size()));
            byte quote = (byte) (style.isLenient() && random.nextInt(8) == 0 ? '\n' : '"');
            Dialect dialect =
                    new Dialect(
                            style,
                            (byte) ',',
                            quote,
                            random.nextInt(4) == 0 ? (byte) '\\' : quote,
                            List.of(List.of(style.nullText()), List.of("NA"), List.of("", "\"\""))
                                    .get(random.nextInt(3)),
                            random.nextBoolean() ? null : "7",
                            1 << 20);
            byte[] text = text(random, seed % 1000 == 0 ? 40_000 : 200);
            int maxRows = 1 + random.nextInt(random.nextBoolean() ? 5 : 5000);
            assertThat(rows(text, dialect, maxRows, true))
                    .as("seed %d", seed)
                    .isEqualTo(rows(text, dialect, maxRows, false));
        }
    }

    private static byte[] text(Random random, int mostRows) {
        String lineEnd = List.of("\n", "\r\n", "\r").get(random.nextInt(3));
        int oddity = List.of(5, 50, 100_000).get(random.nextInt(3));
        int quoting = List.of(1, 10, 100_000).get(random.nextInt(3));
        StringBuilder text = new StringBuilder();
        for (int fields = random.nextInt(3 * mostRows); fields > 0; fields--) {
            String quote = random.nextInt(quoting) == 0 ? "\"" : "";
            for (String piece :
                    List.of(
                            quote,
                            "7654321 abc".substring(0, random.nextInt(11)),
                            quote,
                            fields % 3 == 0 ? lineEnd : ",")) {
                text.append(
                                random.nextInt(oddity) == 0
                                        ? ODD_PIECES.get(random.nextInt(ODD_PIECES.size()))
                                        : "")
                        .append(piece);
            }
        }
        return text.toString().getBytes(StandardCharsets.UTF_8);
    }

    private static List<String> rows(byte[] text, Dialect dialect, int maxRows, boolean cuts) {
        RecordReader reader = new RecordReader(new ByteArrayInputStream(text), "text", dialect, 1);
        if (dialect.style().isLenient()) {
            reader.inspectWith(LENIENT);
        }
        List<String> rows = new ArrayList<>();
        Records records = new Records();
        try {
            for (boolean more = true; more; ) {
                records.clear();
                RecordSplitter part = cuts ? reader.cut(records, maxRows) : null;
                if (part != null) {
                    part.split(records);
                } else {
                    more = reader.read(records, maxRows);
                }
                describe(records, rows);
            }
        } catch (SqlException e) {
            describe(records, rows);
            rows.add(e.getMessage() + " " + e.detail());
        }
        return rows;
    }

    private static void describe(Records records, List<String> rows) {
        for (int row = 0; row < records.size; row++) {
            byte[] marks =
                    Arrays.copyOfRange(
                            records.marks, records.firstFields[row], records.firstFields[row + 1]);
            rows.add(
                    records.line(row)
                            + " "
                            + records.texts(row)
                            + Arrays.toString(marks)
                            + records.malformed.get(row));
        }
    }
}
