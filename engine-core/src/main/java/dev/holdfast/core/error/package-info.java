/** The engine's one exception and its SQLSTATEs. The public API translates it at its boundary. */
@NullMarked
package dev.holdfast.core.error;

import org.jspecify.annotations.NullMarked;
