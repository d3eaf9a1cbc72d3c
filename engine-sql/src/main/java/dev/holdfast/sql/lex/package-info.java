/** Cuts SQL text into tokens, by PostgreSQL's lexical rules. */
@NullMarked
package dev.holdfast.sql.lex;

import org.jspecify.annotations.NullMarked;
