/**
 * What a running statement holds: its snapshot, its memory, its session's state and its way to the
 * tables.
 */
@NullMarked
package dev.holdfast.exec.context;

import org.jspecify.annotations.NullMarked;
