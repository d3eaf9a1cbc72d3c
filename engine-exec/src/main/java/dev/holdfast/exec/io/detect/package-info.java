/**
 * Works out the form of a file that a person or a spreadsheet wrote: its encoding, delimiter and
 * header, and how it writes numbers and dates. What the file does not settle is an error that names
 * the option which does.
 */
@NullMarked
package dev.holdfast.exec.io.detect;

import org.jspecify.annotations.NullMarked;
