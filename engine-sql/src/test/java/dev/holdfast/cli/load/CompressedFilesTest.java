package dev.holdfast.cli.load;

import static dev.holdfast.cli.load.FormatSamples.PLAIN;
import static dev.holdfast.cli.load.FormatSamples.PLAIN_ROWS;
import static dev.holdfast.cli.load.FormatSamples.gzip;
import static dev.holdfast.cli.load.FormatSamples.join;
import static dev.holdfast.cli.load.FormatSamples.sample;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class CompressedFilesTest {
    private final FormatSamples files = new FormatSamples();

    @AfterEach
    void removeFiles() {
        files.close();
    }

    @Test
    void joinedStreamsOfTheRealToolsLoadAndCopy() {
        files.table(PLAIN);
        for (String kind : List.of("zst", "bz2")) {
            assertThat(files.loaded(sample("part0." + kind, "part1." + kind)))
                    .isEqualTo(PLAIN_ROWS);
            files.sql(
                    "DELETE FROM t; COPY t FROM '"
                            + files.folder.path("data")
                            + "' (FORMAT csv, HEADER)");
            assertThat(files.rows()).isEqualTo(PLAIN_ROWS);
        }
    }

    @Test
    void aFileWhoseLaterMemberIsCutStoresNothing() {
        files.table(PLAIN);
        byte[] first = gzip("id,name\n" + "1,a\n".repeat(100_000));
        assertThat(files.refusal(join(first, Arrays.copyOf(first, 5))))
                .contains("the gzip data is cut short");
    }

    @Test
    void anUnsupportedCompressionIsNamed() {
        files.table(PLAIN);
        assertThat(files.refusal(new byte[] {(byte) 0xFD, '7', 'z', 'X', 'Z', 0, 0, 4}))
                .contains("compressed with xz");
    }
}
