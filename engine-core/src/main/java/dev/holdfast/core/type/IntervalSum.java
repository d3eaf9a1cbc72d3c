package dev.holdfast.core.type;

import dev.holdfast.core.error.SqlState;

/**
 * Adds up the quantities of an interval. A fraction spills into the next smaller units, except that
 * one of a year is rounded to months. Overflow of a field is an {@link ArithmeticException}.
 */
final class IntervalSum {
    private int years;
    private int months;
    private int days;
    private long micros;

    /**
     * {@code unit} is as {@link TimeUnits} names it, and {@code fraction} has the quantity's sign.
     */
    void add(long whole, double fraction, String unit) {
        switch (unit) {
            case "day" -> {
                days = Math.addExact(days, Math.toIntExact(whole));
                addMicros(0, fraction, Times.MICROS_PER_DAY);
            }
            case "week" -> {
                days = Math.addExact(days, Math.multiplyExact(Math.toIntExact(whole), 7));
                addDays(fraction * 7);
            }
            case "month" -> {
                months = Math.addExact(months, Math.toIntExact(whole));
                addDays(fraction * Interval.DAYS_PER_MONTH);
            }
            case "year", "decade", "century", "millennium" -> {
                int scale = TimeUnits.months(unit) / 12;
                years = Math.addExact(years, Math.multiplyExact(Math.toIntExact(whole), scale));
                months = Math.addExact(months, (int) Math.rint(fraction * scale * 12));
            }
            default -> addMicros(whole, fraction, TimeUnits.micros(unit));
        }
    }

    /** As in PostgreSQL, a clock time replaces what the fraction of a later field has spilled. */
    void setClock(long clockMicros) {
        micros = clockMicros;
    }

    void negate() {
        years = Math.negateExact(years);
        months = Math.negateExact(months);
        days = Math.negateExact(days);
        micros = Math.negateExact(micros);
    }

    Interval total() {
        long allMonths = years * 12L + months;
        if (allMonths != (int) allMonths) {
            throw SqlState.DATETIME_FIELD_OVERFLOW.error("interval out of range");
        }
        return new Interval((int) allMonths, days, micros);
    }

    private void addDays(double amount) {
        add((long) amount, amount - (double) (long) amount, "day");
    }

    /** Half a microsecond is rounded towards zero. */
    private void addMicros(long whole, double fraction, long unit) {
        double part = fraction * (double) unit;
        long rounded = (long) Math.copySign(Math.ceil(Math.abs(part) - 0.5), part);
        micros = Math.addExact(Math.addExact(micros, Math.multiplyExact(whole, unit)), rounded);
    }
}
