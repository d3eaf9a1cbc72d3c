/**
 * The framing of PostgreSQL's protocol: messages in and out of one socket, within limits of size
 * and time. It knows no SQL.
 */
@NullMarked
package dev.holdfast.sql.protocol.message;

import org.jspecify.annotations.NullMarked;
