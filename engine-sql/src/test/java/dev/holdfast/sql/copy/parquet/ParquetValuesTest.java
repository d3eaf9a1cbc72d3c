package dev.holdfast.sql.copy.parquet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

/**
 * Values are those that DuckDB reads. With {@code -Dholdfast.python}, the path of a Python that has
 * pyarrow and DuckDB's command line beside it, both also write large files and read ours.
 */
class ParquetValuesTest extends ParquetFixture {
    private static final String PYTHON = System.getProperty("holdfast.python");
    private static final Path SHARED =
            Path.of(
                    System.getProperty(
                            "holdfast.parquetTesting", "../../shared/data/parquet-testing"));

    private static final String OUR_TYPES =
            """
            ok boolean, small smallint, price numeric(12, 2), wide numeric(38, 4), huge numeric(50, 1), free numeric, ratio real,
            code char(3), span interval, day date, seen timestamptz, clock time, document json, period daterange, ids uuid[],
            amounts numeric(20, 2)[], spans interval[]""";
    private static final String OUR_ROWS =
            """
            INSERT INTO t VALUES
              (true, -32768, -9999999999.99, -1234567890123456789012345678901234.5678, 1e48, 1.50, 'NaN', 'a', '-1 year 2 days -0.000001 seconds',
               '-infinity', '-infinity', '23:59:59.999999', '{"a": [1, null]}', '[2024-01-01,)', '{00112233-4455-6677-8899-aabbccddeeff,NULL}',
               '{-0.01,1}', '{1 day}'),
              (false, 1, 0, 0, 0, 0, 1.5, 'abc', '0', 'infinity', '2024-03-15 10:00+01', '00:00', '"é"', 'empty', '{}', '{NULL}', NULL);
            INSERT INTO t DEFAULT VALUES""";

    @Test
    void samplesOfEveryTypeEncodingAndCodec() throws Exception {
        for (Path sample : files(SAMPLES)) {
            List<String> rows = requireAsRecorded(sample);
            assertThat(read(columnsOf(sample), write("TABLE t")))
                    .as("%s, written again", sample)
                    .isEqualTo(rows);
        }
    }

    @Test
    void ourOwnTypesComeBack() {
        table(OUR_TYPES);
        List<String> rows = sql.rows(OUR_ROWS + "; TABLE t");
        assertThat(read(OUR_TYPES, write("TABLE t"))).isEqualTo(rows).hasSize(3);
    }

    @Test
    void peersWriteLargeFilesAndReadOurs() throws Exception {
        assumeTrue(PYTHON != null, "holdfast.python is not set");
        peers("make", folder.root(), 20_000);
        for (Path sample : files(folder.root())) {
            requireAsRecorded(sample);
            requirePeersReadTheTable(columnsOf(sample));
        }
        table(OUR_TYPES);
        sql.run(OUR_ROWS);
        requirePeersReadTheTable(OUR_TYPES);
    }

    @Test
    void theFormatsOwnTestFiles() throws Exception {
        assumeTrue(
                PYTHON != null && Files.isDirectory(SHARED),
                "holdfast.python or the shared data is absent");
        for (Path file : files(SHARED)) {
            if (file.toString().contains("corrupt-checksum")) {
                assertThat(refusal("a int, b int", Files.readAllBytes(file)))
                        .hasMessageContaining("checksum");
            } else if (file.toString().contains("int96_from_spark")) {
                // DuckDB overflows on the last value. These are the values that Spark was given.
                assertThat(read("a timestamp", file))
                        .containsExactly(
                                "2024-01-01 20:34:56.123456",
                                "2024-01-01 01:00:00",
                                "9999-12-31 03:00:00",
                                "2024-12-30 23:00:00",
                                "NULL",
                                "290000-12-30 23:00:00");
            } else {
                Path copy = Files.copy(file, folder.root().resolve(file.getFileName()));
                if (file.toString().contains("hadoop_lz4")) {
                    // DuckDB lacks this codec, so it gets the values from pyarrow.
                    peers("rewrite", file, copy);
                }
                peers("record", copy);
                requireAsRecorded(Files.copy(file, copy, StandardCopyOption.REPLACE_EXISTING));
            }
        }
    }

    private void requirePeersReadTheTable(String columns) throws Exception {
        List<String> rows = sql.rows("TABLE t");
        String ours = write("TABLE t");
        String again = folder.path("again.parquet");
        peers("record", ours);
        peers("rewrite", ours, again);
        assertThat(recorded(columns, ours)).as("DuckDB's reading of %s", columns).isEqualTo(rows);
        assertThat(read(columns, again)).as("pyarrow's reading of %s", columns).isEqualTo(rows);
    }

    /** Leaves the file's rows in the table. */
    private List<String> requireAsRecorded(Path sample) throws IOException {
        List<String> expected = recorded(columnsOf(sample), sample);
        List<String> rows = read(columnsOf(sample), sample);
        assertThat(rows).as("%s", sample).hasSameSizeAs(expected);
        for (int row = 0; row < rows.size(); row++) {
            assertThat(rows.get(row))
                    .as("row %d of %s", row + 1, sample)
                    .isEqualTo(expected.get(row));
        }
        return rows;
    }

    private List<String> recorded(String columns, Object file) {
        table(columns);
        return sql.rows("COPY t FROM '" + file + ".csv' (FORMAT csv); TABLE t");
    }

    private static void peers(Object... arguments) throws Exception {
        List<String> command =
                new ArrayList<>(List.of(PYTHON, SAMPLES.resolve("samples.py").toString()));
        Arrays.stream(arguments).map(Object::toString).forEach(command::add);
        Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
        String said = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertThat(process.waitFor()).as("%s: %s", command, said).isZero();
    }
}
