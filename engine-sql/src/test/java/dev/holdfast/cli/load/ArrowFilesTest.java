package dev.holdfast.cli.load;

import static dev.holdfast.cli.load.FormatSamples.PLAIN;
import static dev.holdfast.cli.load.FormatSamples.PLAIN_ROWS;
import static dev.holdfast.cli.load.FormatSamples.TYPES;
import static dev.holdfast.cli.load.FormatSamples.sample;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.flatbuffers.FlatBufferBuilder;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import org.apache.arrow.flatbuf.Endianness;
import org.apache.arrow.flatbuf.MessageHeader;
import org.apache.arrow.flatbuf.Schema;
import org.apache.arrow.vector.ipc.message.IpcOption;
import org.apache.arrow.vector.ipc.message.MessageSerializer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class ArrowFilesTest {
    private final FormatSamples files = new FormatSamples();

    @AfterEach
    void removeFiles() {
        files.close();
    }

    @Test
    void filesOfOtherWritersGiveTheirRows() {
        files.table(PLAIN);
        for (String name :
                List.of(
                        "plain.arrows",
                        "legacy.arrow",
                        "zstd.arrows",
                        "lz4.feather",
                        "polars.arrow",
                        "polars-categories.arrow",
                        "deltas.arrows")) {
            assertThat(files.loaded(sample(name))).as(name).isEqualTo(PLAIN_ROWS);
        }
        assertThat(files.loaded(sample("linked.feather")))
                .isEqualTo("1," + "0123456789".repeat(30_000) + "\n");
    }

    @Test
    void narrowDecimalsAndNestedTypesKeepTheirValues() {
        files.table(TYPES);
        assertThat(files.loaded(sample("types.arrow")))
                .isEqualTo(
                        """
                1,-1.25,-1.25,"{1,NULL}","{1,NULL}","[1, null]","{""longer than twelve bytes""}","{""a"": 1.5, ""b"": [""\\""\""], ""c"": ""2024-03-15""}","{""1"": true}",
                2,,,,,,{},,{},
                3,9999999.99,9999999.99,"{3,4}","{3,4}","[3, 4]",,"{""a"": ""NaN"", ""b"": null, ""c"": null}",,
                """);
        files.table(TYPES.replace("numeric(9, 2)", "numeric(4, 2)"));
        String rejects = files.folder.path("rejects.csv");
        assertThat(files.load(sample("types.arrow"), "--rejects", rejects).code()).isZero();
        assertThat(new String(files.folder.bytes("rejects.csv"), StandardCharsets.UTF_8))
                .contains("3,9999999.99,");
    }

    @Test
    void fieldsAreMatchedAsAHeaderIs() {
        files.table("\"ID\" int, other text");
        assertThat(files.refusal(sample("plain.arrow"))).contains("42703");
        assertThat(files.loaded(sample("plain.arrow"), "--ignore-column", "name"))
                .isEqualTo("1,\n2,\n3,\n");
    }

    @Test
    void joinedStreamsAreAllRead() {
        files.table(PLAIN);
        assertThat(files.loaded(sample("plain.arrows", "zstd.arrows")).lines()).hasSize(6);
        assertThat(files.loaded(sample("deltas.arrows", "deltas.arrows")).lines().distinct())
                .containsExactlyElementsOf(PLAIN_ROWS.lines().toList());
    }

    @Test
    void whatWouldLoadInPartIsRefused() {
        files.table(PLAIN);
        assertThat(files.refusal(sample("plain.arrows", "deltas.arrows")))
                .contains("different schemas");
        assertThat(files.refusal(sample("plain.arrows", "plain.arrow")))
                .contains("followed by other bytes");
        assertThat(files.refusal(sample("plain.arrow", "plain.arrow"))).contains("joined");
        byte[] file = sample("plain.arrow");
        assertThat(files.refusal(Arrays.copyOf(file, file.length - 1))).contains("cut short");
        byte[] stream = sample("plain.arrows");
        assertThat(files.refusal(Arrays.copyOf(stream, stream.length - 20))).contains("cut short");
    }

    @Test
    void bigEndianDataIsRefusedByName() {
        FlatBufferBuilder builder = new FlatBufferBuilder();
        Schema.startSchema(builder);
        Schema.addEndianness(builder, Endianness.Big);
        ByteBuffer schema =
                MessageSerializer.serializeMessage(
                        builder,
                        MessageHeader.Schema,
                        Schema.endSchema(builder),
                        0,
                        IpcOption.DEFAULT);
        ByteBuffer stream =
                ByteBuffer.allocate(8 + schema.remaining()).order(ByteOrder.LITTLE_ENDIAN);
        files.table(PLAIN);
        assertThat(files.refusal(stream.putInt(-1).putInt(schema.remaining()).put(schema).array()))
                .contains("0A000", "big-endian");
    }

    @Test
    void aBufferThatClaimsTooMuchIsRefused() {
        byte[] bytes = sample("zstd.arrows");
        int frame = new String(bytes, StandardCharsets.ISO_8859_1).indexOf("(\265/\375");
        ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).putLong(frame - Long.BYTES, 1L << 31);
        files.table(PLAIN);
        assertThat(files.refusal(bytes)).contains("claim to hold 2147483648 bytes");
    }
}
