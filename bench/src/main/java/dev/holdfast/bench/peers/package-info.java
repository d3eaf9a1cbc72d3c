/**
 * Runs the same jobs on Holdfast and on other engines: through JDBC, on disk, with the durable
 * commit inside the time and the result checked afterwards.
 */
@NullMarked
package dev.holdfast.bench.peers;

import org.jspecify.annotations.NullMarked;
