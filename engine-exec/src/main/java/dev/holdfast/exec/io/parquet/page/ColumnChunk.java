package dev.holdfast.exec.io.parquet.page;

import org.apache.parquet.format.CompressionCodec;

/**
 * Where one column of one row group lies in its file.
 *
 * @param entries its values and NULLs, which in a list are more than its rows
 * @param uncompressedBytes as the footer claims, so good only for estimates
 */
public record ColumnChunk(
        long start, long end, CompressionCodec codec, long entries, long uncompressedBytes) {}
