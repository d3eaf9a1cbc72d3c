package dev.holdfast.core.type;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class NumericsTest {
    @Property(tries = 2000, seed = "5")
    void encodesTheScaleAndThenTheShortestTwosComplement(
            @ForAll @IntRange(max = 70) int bits,
            @ForAll @IntRange(min = -2, max = 2) int offset,
            @ForAll boolean negative,
            @ForAll @IntRange(min = -300, max = 300) int scale) {
        BigInteger power = BigInteger.ONE.shiftLeft(bits);
        BigInteger units = (negative ? power.negate() : power).add(BigInteger.valueOf(offset));
        BigDecimal value = new BigDecimal(units, scale);
        byte[] digits = units.toByteArray();
        byte[] expected =
                ByteBuffer.allocate(2 + digits.length).putShort((short) scale).put(digits).array();

        assertThat(new NumericType().encode(SqlType.NUMERIC, value)).isEqualTo(expected);
        assertThat(new NumericType().decode(SqlType.NUMERIC, expected)).isEqualTo(value);
    }
}
