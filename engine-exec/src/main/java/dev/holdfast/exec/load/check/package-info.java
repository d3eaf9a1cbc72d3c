/**
 * A check that stores few rows. One pass over the files finds the rows whose fate is open, and only
 * those go through the load that rejects rows, which makes every choice and every message.
 */
@NullMarked
package dev.holdfast.exec.load.check;

import org.jspecify.annotations.NullMarked;
