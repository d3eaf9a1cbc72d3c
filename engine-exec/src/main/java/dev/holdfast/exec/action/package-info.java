/**
 * What follows a statement's own writes: referential actions, the checks at its end, and those that
 * wait for the commit. Each holds its rows as bitmaps of ids.
 */
@NullMarked
package dev.holdfast.exec.action;

import org.jspecify.annotations.NullMarked;
