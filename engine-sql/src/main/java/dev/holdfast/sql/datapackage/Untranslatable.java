package dev.holdfast.sql.datapackage;

/** A part of a descriptor that Holdfast cannot apply. Its message says why. */
final class Untranslatable extends RuntimeException {
    private static final long serialVersionUID = 1;

    Untranslatable(String reason) {
        super(reason, null, false, false);
    }
}
