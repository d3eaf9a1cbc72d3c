package dev.holdfast.core.type;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.store.Store;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Keys;
import dev.holdfast.core.vector.Vector;
import java.time.ZoneOffset;
import java.util.HexFormat;
import java.util.List;
import org.apache.arrow.vector.types.pojo.ArrowType;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DataTypeTest {
    private static final Enumeration MOOD =
            new Enumeration(
                    new UserType(1, "mood"),
                    List.of(new RankedLabel(0, "sad"), new RankedLabel(5, "glad")));

    private final Store store = Store.inMemory(1L << 26);
    private final Arena arena = store.vectors().arena();

    @AfterEach
    void close() {
        arena.close();
        store.close();
    }

    /** The bytes and hashes are those of file format 1, as its first release computed them. */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '\'',
            textBlock =
                    """
        bool | true | 01 | 695858392a8001eb
        int2 | -7 | fffffff9 | 161f2bf4516f5fb5
        int4 | 16 | 00000010 | 7af0a321e3cdefca
        int8 | 9000000000 | 0000000218711a00 | 3a267532a30c4a1f
        numeric | 1.50 | 00020096 | a2cee756a3e702a3
        float4 | 1.5 | 3fc00000 | 8cd0cf6a55e39879
        float8 | -0 | 8000000000000000 | 390d6da22dd63ab1
        text | é | c3a9 | 94aba39efff4b898
        varchar | a b | 612062 | 990941187a40b483
        bpchar | a | 61 | 35a2f7fefa76481c
        bytea | \\x00ff | 00ff | 5bf92cf786de7e49
        date | 2024-02-29 | 00004d46 | 8866ace798738172
        time | 01:02:03 | 00000000dde878c0 | ff816ba6addc985e
        timestamp | 2024-01-02 03:04:00 | 00060dedc0018800 | 50033d02b7b3a3a8
        timestamptz | 2024-01-02 02:04:00+00 | 00060dece96de400 | 335dd5e743cde2d4
        interval | 1 mon 2 days | 00000001000000020000000000000000 | 833daf441b1407c0
        uuid | ffffffff-0000-0000-0000-000000000001 | ffffffff000000000000000000000001 | d55b486e4cc1ae4a
        jsonb | {"a": "x", "b": [1.0, null, true]} | 7b2261223a202278222c202262223a205b312e302c206e756c6c2c20747275655d7d | 5b2bef5c09e3423b
        int4range | [1,3) | 0100000004000000010000000400000003 | 7132003ded325ff6
        int8range | empty | '' | 84ee9246424cd978
        numrange | (,1.5] | 02ffffffff0000000300010f | 27b43d5c6de4879f
        daterange | [2024-01-02,) | 010000000400004d0cffffffff | 9fe7832904ced2fc
        tsrange | ["2024-01-01 00:00:00",) | 010000000800060dd710212000ffffffff | 4c1db34448d9ddec
        tstzrange | (,) | 00ffffffffffffffff | 84ee9246424cd978
        mood | glad | 0000000000000005676c6164 | c99d164addff6dc2
        bool[] | {t,NULL} | 0000000101ffffffff | 675fea8b909a74b3
        bpchar[] | {"a "} | 000000026120 | 2e50a74260eb4863
        bytea[] | {"\\\\x61"} | 0000000161 | 2e50a74260eb4863
        float4[] | {-0} | 0000000480000000 | e5f80a21185f5df1
        uuid[] | {ffffffff-0000-0000-0000-000000000001} | 00000010ffffffff000000000000000000000001 | 62e3fbc1756a041f
        """)
    void keepsItsTextItsStoredFormAndItsHash(String name, String text, String bytes, String hash) {
        SqlType type = type(name);
        DataType data = type.dataType();
        Vector vector = vector(type, text);
        byte[] stored = HexFormat.of().parseHex(bytes);

        assertThat(data.format(type, vector.get(0), ZoneOffset.UTC)).isEqualTo(text);
        assertThat(data.encode(type, vector.get(0))).isEqualTo(stored);
        assertThat(data.format(type, data.decode(type, stored), ZoneOffset.UTC)).isEqualTo(text);
        assertThat(Long.toHexString(hash(vector))).isEqualTo(hash);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '\'',
            textBlock =
                    """
        bool | f | t | -1
        int2 | -32768 | 32767 | -1
        float4 | -0 | 0 | 0
        float8 | Infinity | NaN | -1
        numeric | 1.0 | 1.00 | 0
        text | \uFFFD | \uD83D\uDE00 | -1
        varchar | a | 'a ' | -1
        bpchar | a | 'a ' | 0
        bytea | \\x7f | \\x80 | -1
        interval | 1 mon | 30 days | 0
        uuid | 7fffffff000000000000000000000000 | 80000000000000000000000000000000 | -1
        uuid | 00000000000000007fffffffffffffff | 00000000000000008000000000000000 | -1
        jsonb | [] | null | -1
        jsonb | [1.0] | [1] | 0
        int4range | empty | (,1) | -1
        mood | sad | glad | -1
        int4[] | {9} | {NULL} | -1
        bpchar[] | {a} | {"a "} | 0
        """)
    void boxedValuesAndVectorsAgreeOnOrder(String name, String first, String second, int order) {
        SqlType type = type(name);
        Vector left = vector(type, first);
        Vector right = vector(type, second);

        assertThat(Integer.signum(ValueOrder.compare(type, left.get(0), right.get(0))))
                .isEqualTo(order);
        assertThat(Integer.signum(Keys.compare(right, 0, left, 0))).isEqualTo(-order);
        assertThat(Keys.equal(left, 0, right, 0)).isEqualTo(order == 0);
        assertThat(hash(left) == hash(right)).isEqualTo(order == 0);
        assertThat(new ValueSet(type, List.of(left.get(0))).contains(right.get(0)))
                .isEqualTo(order == 0);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '\'',
            textBlock =
                    """
        varchar | 2 | 0 | character varying(2) | 6 | abc | ab
        bpchar | 2 | 0 | character(2) | 6 | a | 'a '
        numeric | 3 | 1 | numeric(3,1) | 196613 | 1.25 | 1.3
        time | 9 | 0 | time(6) without time zone | 6 | 01:02:03.5 | 01:02:03.5
        timestamp | 0 | 0 | timestamp(0) without time zone | 0 | 2001-01-01 00:00:00.5 | 2001-01-01 00:00:01
        interval | 1 | 0 | interval(1) | 2147418113 | 1.25 s | 00:00:01.3
        """)
    void modifiersNameTheTypeAndFitItsValues(
            String name,
            int precision,
            int scale,
            String printed,
            int typmod,
            String text,
            String fitted) {
        DataType data = type(name).dataType();
        SqlType type = data.withModifiers(type(name).kind(), precision, scale);
        Object value = data.fit(type, data.parse(type, text, ZoneOffset.UTC), true);

        assertThat(type).hasToString(printed);
        assertThat(data.typmod(type)).isEqualTo(typmod);
        assertThat(data.format(type, value, ZoneOffset.UTC)).isEqualTo(fitted);
    }

    @ParameterizedTest
    @CsvSource({
        "text, 1, not allowed",
        "date, 1, not allowed",
        "uuid, 1, not allowed",
        "varchar, 0, between 1 and",
        "numeric, 1001, between 1 and"
    })
    void refusesAModifierThatItCannotTake(String name, int precision, String message) {
        SqlType type = type(name);
        assertThatThrownBy(() -> type.dataType().withModifiers(type.kind(), precision, 0))
                .isInstanceOf(SqlException.class)
                .hasMessageContaining(message);
    }

    /** Arrow export copies a fixed-width vector whole, so the two widths must be the same. */
    @Test
    void arrowGetsTheWidthThatAVectorHas() {
        assertThat(SqlType.SMALLINT.dataType().arrowType(SqlType.SMALLINT))
                .isEqualTo(new ArrowType.Int(16, true));
        assertThat(SqlType.UUID.dataType().arrowType(SqlType.UUID))
                .isEqualTo(new ArrowType.FixedSizeBinary(16));
    }

    @Test
    void everyTypeOfSixteenBytesReadsAndWritesMemory() {
        for (TypeKind kind : TypeKind.values()) {
            assertThat(kind.dataType() instanceof DataType.Wide)
                    .as(kind.name())
                    .isEqualTo(kind.layout == Layout.BYTES16);
        }
    }

    private static SqlType type(String name) {
        if (name.endsWith("[]")) {
            return SqlType.arrayOf(type(name.replace("[]", "")));
        }
        return name.equals("mood") ? SqlType.of(MOOD) : SqlType.of(TypeKind.ofShortName(name));
    }

    private Vector vector(SqlType type, String text) {
        Vector vector = arena.vector(type);
        vector.set(0, type.dataType().parse(type, text, ZoneOffset.UTC));
        return vector;
    }

    private static long hash(Vector vector) {
        long[] hashes = new long[1];
        Keys.hash(new Vector[] {vector}, 1, 7, hashes);
        return hashes[0];
    }
}
