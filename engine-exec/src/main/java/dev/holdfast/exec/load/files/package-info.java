/**
 * Reads the files of one table as one input, each in its own format and form. A row's place in that
 * input is its line plus the lines of the files before it, and can be turned back into both.
 */
@NullMarked
package dev.holdfast.exec.load.files;

import org.jspecify.annotations.NullMarked;
