/**
 * The listener, through which PostgreSQL's drivers reach a database on the loopback interface. Each
 * connection has one thread and one session, and runs SQL only through that session.
 */
@NullMarked
package dev.holdfast.sql.protocol;

import org.jspecify.annotations.NullMarked;
