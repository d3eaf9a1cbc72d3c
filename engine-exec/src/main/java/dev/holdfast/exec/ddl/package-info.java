/**
 * Changes of definitions: the locks that they take, the stored structures that follow from them,
 * and the validation of rows that are already there.
 */
@NullMarked
package dev.holdfast.exec.ddl;

import org.jspecify.annotations.NullMarked;
