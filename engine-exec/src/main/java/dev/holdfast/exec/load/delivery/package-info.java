/**
 * Finds the files of each table among files, folders, globs, archives and workbooks. It reads no
 * rows. Every file that it meets goes to a table, is passed over with a notice, or is an error.
 */
@NullMarked
package dev.holdfast.exec.load.delivery;

import org.jspecify.annotations.NullMarked;
