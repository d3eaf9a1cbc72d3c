/** The write-ahead log: one checksummed frame per commit, in one file per checkpoint generation. */
@NullMarked
package dev.holdfast.core.wal;

import org.jspecify.annotations.NullMarked;
