/** Spreads independent parts of one statement over the machine's cores. */
@NullMarked
package dev.holdfast.core.parallel;

import org.jspecify.annotations.NullMarked;
