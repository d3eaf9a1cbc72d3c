package dev.holdfast.exec.io.parquet.page;

import org.apache.parquet.format.Type;

/**
 * What the pages of a column hold.
 *
 * @param width the bytes of a value, or {@link PhysicalValues#VARIABLE}
 * @param maxDefinition the definition level of a value; a lower one is some NULL or an empty list
 * @param maxRepetition how many lists the column lies in
 */
public record PhysicalColumn(Type type, int width, int maxDefinition, int maxRepetition) {}
