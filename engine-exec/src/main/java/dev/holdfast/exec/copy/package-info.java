/** COPY, with PostgreSQL's options and defaults. */
@NullMarked
package dev.holdfast.exec.copy;

import org.jspecify.annotations.NullMarked;
