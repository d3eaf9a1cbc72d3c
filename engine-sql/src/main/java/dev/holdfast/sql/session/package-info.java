/**
 * Sessions and the databases that they share. The public API, the JDBC driver and the command line
 * are three thin layers over these.
 */
@NullMarked
package dev.holdfast.sql.session;

import org.jspecify.annotations.NullMarked;
