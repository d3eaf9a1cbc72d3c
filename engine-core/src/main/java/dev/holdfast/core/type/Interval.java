package dev.holdfast.core.type;

/** A span of time in three units that do not convert exactly. They compare as if they did. */
public record Interval(int months, int days, long micros) implements Comparable<Interval> {
    public static final int DAYS_PER_MONTH = 30;

    /** The whole days in this span, rounded down. */
    public long spanDays() {
        return (long) months * DAYS_PER_MONTH + days + Math.floorDiv(micros, Times.MICROS_PER_DAY);
    }

    /** What is left of the span after {@link #spanDays}. */
    public long spanMicros() {
        return Math.floorMod(micros, Times.MICROS_PER_DAY);
    }

    @Override
    public int compareTo(Interval other) {
        int order = Long.compare(spanDays(), other.spanDays());
        return order != 0 ? order : Long.compare(spanMicros(), other.spanMicros());
    }
}
