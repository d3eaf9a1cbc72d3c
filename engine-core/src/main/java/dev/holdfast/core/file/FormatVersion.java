package dev.holdfast.core.file;

/**
 * The versions of the file format. A database keeps its version until it first stores something
 * that the version lacks.
 */
public final class FormatVersion {
    public static final int FIRST = 1;
    public static final int SECOND = 2;
    public static final int NEWEST = SECOND;

    private FormatVersion() {}
}
