/**
 * The load that keeps the good rows and explains every bad one. What it keeps satisfies every
 * constraint, and each rejected row is explained against what was kept.
 */
@NullMarked
package dev.holdfast.exec.load.reject;

import org.jspecify.annotations.NullMarked;
