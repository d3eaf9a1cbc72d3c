package dev.holdfast.sql.copy.parquet;

import static dev.holdfast.sql.copy.parquet.HandMadeFile.group;
import static dev.holdfast.sql.copy.parquet.HandMadeFile.value;
import static org.apache.parquet.format.FieldRepetitionType.OPTIONAL;
import static org.apache.parquet.format.FieldRepetitionType.REPEATED;
import static org.apache.parquet.format.FieldRepetitionType.REQUIRED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.testing.Cli;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Consumer;
import org.apache.parquet.format.AesGcmV1;
import org.apache.parquet.format.CompressionCodec;
import org.apache.parquet.format.ConvertedType;
import org.apache.parquet.format.Encoding;
import org.apache.parquet.format.EncryptionAlgorithm;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.Type;
import org.junit.jupiter.api.Test;

/** Old forms that are still valid, and files that lie. */
class ParquetFormsTest extends ParquetFixture {
    /** The levels and values of the rows [1, 2] and [], with one definition level. */
    private static final String TWO_LISTS = "02000000 0302  02000000 0303  01000000 02000000";

    @Test
    void oldListsFollowTheRulesOfTheFormat() throws IOException {
        SchemaElement list = group("a", REQUIRED).setConverted_type(ConvertedType.LIST);
        SchemaElement number = value("n", REQUIRED, Type.INT32);
        assertThat(lists("a int[]", value("a", REPEATED, Type.INT32)))
                .containsExactly("{1,2}", "{}");
        assertThat(lists("a int[]", list, value("n", REPEATED, Type.INT32)))
                .containsExactly("{1,2}", "{}");
        assertThat(lists("a int[]", list, group("bag", REPEATED), number))
                .containsExactly("{1,2}", "{}");
        for (String name : List.of("array", "a_tuple")) {
            assertThat(lists("a json", list, group(name, REPEATED), number))
                    .containsExactly("[{\"n\": 1}, {\"n\": 2}]", "[]");
        }
    }

    @Test
    void bitPackedLevelsStartAtTheHighBit() throws IOException {
        HandMadeFile file =
                new HandMadeFile(3, 3, "c0 07000000 08000000", value("a", OPTIONAL, Type.INT32));
        file.page.data_page_header.definition_level_encoding = Encoding.BIT_PACKED;
        assertThat(read("a int", file)).containsExactly("7", "8", "NULL");
    }

    @Test
    void lz4ComesWithHadoopsSizesOrWithout() throws IOException {
        for (String block : List.of("4007000000", "00000004 00000005 4007000000")) {
            HandMadeFile file = new HandMadeFile(1, 1, block, value("a", REQUIRED, Type.INT32));
            file.column.codec = CompressionCodec.LZ4;
            file.page.uncompressed_page_size = 4;
            assertThat(read("a int", file)).containsExactly("7");
        }
    }

    @Test
    void bytesWithNoAnnotationAreTextUnlessTheColumnIsBytea() throws IOException {
        HandMadeFile file =
                new HandMadeFile(1, 1, "02000000 6869", value("a", REQUIRED, Type.BYTE_ARRAY));
        assertThat(read("a text", file)).containsExactly("hi");
        assertThat(read("a bytea", file)).containsExactly("\\x6869");
    }

    @Test
    void aDecimalOfVaryingLengthKeepsItsSign() throws IOException {
        SchemaElement decimal =
                value("a", REQUIRED, Type.BYTE_ARRAY)
                        .setConverted_type(ConvertedType.DECIMAL)
                        .setPrecision(5)
                        .setScale(2);
        HandMadeFile file =
                new HandMadeFile(
                        3, 3, "01000000 ff  02000000 0080  09000000 ffffffffffffffff00", decimal);
        assertThat(read("a numeric", file)).containsExactly("-0.01", "1.28", "-2.56");
    }

    @Test
    void int96IsInUtcForAColumnWithAZoneAndCanBeOutOfRange() throws IOException {
        HandMadeFile file =
                new HandMadeFile(
                        1, 1, "e803000000000000 8c3d2500", value("a", REQUIRED, Type.INT96));
        sql.run("SET TIME ZONE 'Asia/Tokyo'");
        assertThat(read("a timestamp", file)).containsExactly("1970-01-01 00:00:00.000001");
        assertThat(read("a timestamptz", file)).containsExactly("1970-01-01 09:00:00.000001+09");
        byte[] far =
                new HandMadeFile(
                                1, 1, "0000000000000000 ffffff7f", value("a", REQUIRED, Type.INT96))
                        .bytes();
        assertThat(sql.error(copy(folder.write("far", far))).state())
                .isEqualTo(SqlState.DATETIME_FIELD_OVERFLOW);
    }

    @Test
    void aCutFileIsRefused() {
        byte[] whole = folder.bytes(write("SELECT 1 AS a"));
        for (int length = 4; length < whole.length; length++) {
            assertThat(refusal("a int", Arrays.copyOf(whole, length)))
                    .hasMessageEndingWith("it ends before its footer");
        }
        assertThat(refusal("a int", new byte[0])).hasMessageEndingWith("it is not a Parquet file");
    }

    @Test
    void aChangedValueFailsItsChecksum() {
        String bytes =
                new String(folder.bytes(write("SELECT 'rope' AS a")), StandardCharsets.ISO_8859_1);
        assertThat(
                        refusal(
                                "a text",
                                bytes.replace("rope", "hope")
                                        .getBytes(StandardCharsets.ISO_8859_1)))
                .hasMessageContaining("field \"a\"")
                .hasMessageEndingWith("a page does not match its checksum");
    }

    @Test
    void encryptionIsRefusedByName() throws IOException {
        assertThat(
                        refusal(
                                file ->
                                        file.footer.setEncryption_algorithm(
                                                EncryptionAlgorithm.AES_GCM_V1(new AesGcmV1()))))
                .hasMessageContaining("encrypted");
        Cli checked =
                Cli.run(
                        "check",
                        folder.write("schema.sql", "CREATE TABLE t (a int)"),
                        folder.write("t.parquet", "PARE\u001c\0\0\0PARE"));
        assertThat(checked.err()).contains("t.parquet", "encrypted");
    }

    @Test
    void noClaimIsTrusted() throws IOException {
        assertThat(refusal(file -> file.footer.num_rows = 2)).hasMessageContaining("2 rows");
        assertThat(refusal(file -> file.column.num_values = 2))
                .hasMessageContaining("does not match");
        assertThat(refusal(file -> file.column.data_page_offset = 1L << 40))
                .hasMessageContaining("outside the file");
        assertThat(refusal(file -> file.column.codec = CompressionCodec.BROTLI))
                .hasMessageContaining("BROTLI is not supported");
        assertThat(refusal(file -> file.page.compressed_page_size = Integer.MAX_VALUE))
                .hasMessageContaining("impossible size");
        assertThat(refusal(file -> file.page.data_page_header.num_values = 2))
                .hasMessageContaining("more values");
        assertThat(refusal(file -> file.page.data_page_header.encoding = Encoding.RLE_DICTIONARY))
                .hasMessageContaining("damaged");
        assertThat(refusal(file -> file.footer.schema.get(0).num_children = Integer.MAX_VALUE))
                .hasMessageContaining("fewer fields");
        assertThat(
                        refusal(
                                file ->
                                        file.footer.schema.addAll(
                                                1,
                                                Collections.nCopies(10_000, group("a", REQUIRED)))))
                .hasMessageContaining("100 levels");
        assertThat(
                        refusal(
                                file ->
                                        file.footer
                                                .schema
                                                .get(1)
                                                .setConverted_type(ConvertedType.TIMESTAMP_MICROS)))
                .hasMessageContaining("does not suit");
        assertThat(
                        refusal(
                                file -> {
                                    file.column.codec = CompressionCodec.ZSTD;
                                    file.page.uncompressed_page_size = Integer.MAX_VALUE;
                                }))
                .hasMessageContaining("claim to hold");
    }

    @Test
    void aFooterCannotClaimLongListsOrNestWithoutEnd() {
        for (String footer :
                List.of(
                        "1502 19fc ffffffff07",
                        "1502 58 ffffffff07",
                        "fc".repeat(100_000),
                        "f9" + "19".repeat(100_000))) {
            byte[] bytes =
                    HandMadeFile.frame(
                            new byte[0], HexFormat.of().parseHex(footer.replace(" ", "")));
            assertThat(refusal("a int", bytes)).hasMessageEndingWith("its footer is not valid");
        }
    }

    @Test
    void aFewBytesCannotStandForBillionsOfRows() throws IOException {
        int rows = Integer.MAX_VALUE;
        byte[] nulls =
                new HandMadeFile(
                                rows,
                                rows,
                                "06000000 feffffff0f 00",
                                value("a", OPTIONAL, Type.INT32))
                        .bytes();
        assertThat(refusal("a int NOT NULL", nulls))
                .hasMessageEndingWith("it claims too many values for its size");
    }

    @Test
    void levelsMustMakeUpTheRows() throws IOException {
        for (int rows : List.of(1, 3)) {
            byte[] bytes =
                    new HandMadeFile(rows, 3, TWO_LISTS, value("a", REPEATED, Type.INT32)).bytes();
            assertThat(refusal("a int[]", bytes)).hasMessageEndingWith("do not make up its rows");
        }
    }

    private List<String> lists(String column, SchemaElement... path) throws IOException {
        return read(column, new HandMadeFile(2, 3, TWO_LISTS, path));
    }

    private List<String> read(String column, HandMadeFile file) throws IOException {
        return read(column, folder.write("t.parquet", file.bytes()));
    }

    private SqlException refusal(Consumer<HandMadeFile> change) throws IOException {
        HandMadeFile file = new HandMadeFile(1, 1, "07000000", value("a", REQUIRED, Type.INT32));
        change.accept(file);
        return refusal("a int", file.bytes());
    }
}
