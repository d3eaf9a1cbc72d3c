package dev.holdfast.exec.load.infer;

/** How many offenders a rule may have, and still be worth a comment. */
final class Tolerance {
    private Tolerance() {}

    /** One row in twenty, or a single one among five or more. */
    static boolean nearlyHolds(long offenders, long rows) {
        return offenders * 20 <= rows || (offenders == 1 && rows >= 5);
    }

    /** For a rule that the names call for. */
    static boolean mostlyHolds(long offenders, long rows) {
        return offenders * 2 < rows;
    }
}
