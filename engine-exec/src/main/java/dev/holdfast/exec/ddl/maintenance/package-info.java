/**
 * Work on a database as a whole that changes none of its data: packing its tables and verifying
 * them.
 */
@NullMarked
package dev.holdfast.exec.ddl.maintenance;

import org.jspecify.annotations.NullMarked;
