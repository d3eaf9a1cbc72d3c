/** Statements as they were written: immutable trees in which no name is resolved yet. */
@NullMarked
package dev.holdfast.sql.ast;

import org.jspecify.annotations.NullMarked;
