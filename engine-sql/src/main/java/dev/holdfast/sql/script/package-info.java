/**
 * Reads scripts a statement at a time, in memory bounded by the longest statement, and runs them on
 * a session.
 */
@NullMarked
package dev.holdfast.sql.script;

import org.jspecify.annotations.NullMarked;
