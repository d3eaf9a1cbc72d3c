/**
 * INSERT, UPDATE, DELETE, MERGE and ON CONFLICT. Each finds its rows, and hands them to the write
 * pipeline.
 */
@NullMarked
package dev.holdfast.exec.dml;

import org.jspecify.annotations.NullMarked;
