/**
 * Suggests the nearest name for one that is misspelt, and knows the words that a shell can
 * complete.
 */
@NullMarked
package dev.holdfast.sql.hint;

import org.jspecify.annotations.NullMarked;
