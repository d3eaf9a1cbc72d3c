/**
 * The JDBC driver. Only {@link dev.holdfast.jdbc.HoldfastDriver} and {@link
 * dev.holdfast.jdbc.HoldfastDataSource} are public. Where the specification is silent it behaves as
 * PostgreSQL's driver does.
 */
@NullMarked
package dev.holdfast.jdbc;

import org.jspecify.annotations.NullMarked;
