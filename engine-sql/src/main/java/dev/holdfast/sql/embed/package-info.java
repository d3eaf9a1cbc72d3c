/**
 * The classes behind the interfaces of the public API, and what the JDBC driver shares with them.
 */
@NullMarked
package dev.holdfast.sql.embed;

import org.jspecify.annotations.NullMarked;
