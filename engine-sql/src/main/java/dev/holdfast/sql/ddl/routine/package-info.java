/** Creates, replaces, alters and drops functions, procedures and aggregates. */
@NullMarked
package dev.holdfast.sql.ddl.routine;

import org.jspecify.annotations.NullMarked;
