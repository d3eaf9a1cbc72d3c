/**
 * Creates, attaches and detaches partitions, and keeps the definitions of a partition tree in step
 * with one another.
 */
@NullMarked
package dev.holdfast.sql.ddl.partition;

import org.jspecify.annotations.NullMarked;
