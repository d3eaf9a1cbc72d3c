/** The commands {@code holdfast check} and {@code holdfast load}. */
@NullMarked
package dev.holdfast.cli.load;

import org.jspecify.annotations.NullMarked;
