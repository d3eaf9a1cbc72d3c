/** Runs a check or a load of files on a session, for the command line and for the Java API. */
@NullMarked
package dev.holdfast.sql.load;

import org.jspecify.annotations.NullMarked;
