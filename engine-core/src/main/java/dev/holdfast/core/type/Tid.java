package dev.holdfast.core.type;

/**
 * The place of a row, which {@code ctid} gives: a block, counted from 0, and a position in it,
 * counted from 1.
 */
public record Tid(long block, int position) implements Comparable<Tid> {
    @Override
    public int compareTo(Tid other) {
        return block != other.block
                ? Long.compare(block, other.block)
                : Integer.compare(position, other.position);
    }

    @Override
    public String toString() {
        return "(" + block + "," + position + ")";
    }
}
