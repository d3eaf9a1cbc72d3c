/**
 * Reads the sheets of an Excel workbook (ECMA-376), a row at a time, with the ZIP and XML readers
 * of the JDK.
 */
@NullMarked
package dev.holdfast.exec.io.xlsx;

import org.jspecify.annotations.NullMarked;
