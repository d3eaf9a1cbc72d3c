/** COPY, with the options and defaults of PostgreSQL, and the Arrow append. */
@NullMarked
package dev.holdfast.exec.load;

import org.jspecify.annotations.NullMarked;
