/**
 * Reads and writes delimited text: CSV and PostgreSQL's text format. Bytes are split into records,
 * and records are parsed straight into vectors.
 */
@NullMarked
package dev.holdfast.exec.io.csv;

import org.jspecify.annotations.NullMarked;
