package dev.holdfast.core.type;

/** How the values of a column lie in memory. */
public enum Layout {
    BIT(0),
    INT16(2),
    INT32(4),
    INT64(8),
    FLOAT32(4),
    FLOAT64(8),
    BYTES16(16),
    VARIABLE(0);

    private final int width;

    Layout(int width) {
        this.width = width;
    }

    /** Bytes per value; 0 where values are not whole, equal runs of bytes. */
    public int width() {
        return width;
    }

    public boolean isInteger() {
        return this == INT16 || this == INT32 || this == INT64;
    }

    public boolean isFloat() {
        return this == FLOAT32 || this == FLOAT64;
    }
}
