/**
 * The only interface to the file system, small enough for a test to fail, tear or drop any write.
 */
@NullMarked
package dev.holdfast.core.file;

import org.jspecify.annotations.NullMarked;
