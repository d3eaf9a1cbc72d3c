package dev.holdfast.core.type;

/**
 * A value of an enum, or a regclass. It compares by its rank and prints as its text, so neither
 * needs the catalog.
 */
public record RankedLabel(long rank, String text) {
    @Override
    public String toString() {
        return text;
    }
}
