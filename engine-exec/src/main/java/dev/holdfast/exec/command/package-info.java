/** A bound statement, and what it gives. */
@NullMarked
package dev.holdfast.exec.command;

import org.jspecify.annotations.NullMarked;
