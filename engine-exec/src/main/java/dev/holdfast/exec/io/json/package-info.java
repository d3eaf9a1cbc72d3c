/** Reads JSON Lines, and a JSON array of objects, a row at a time. */
@NullMarked
package dev.holdfast.exec.io.json;

import org.jspecify.annotations.NullMarked;
