/**
 * Compression: blocks inside a file, and whole files. Damaged input is an {@link
 * java.io.IOException} that says what is wrong, and no length that it states is trusted.
 */
@NullMarked
package dev.holdfast.exec.io.codec;

import org.jspecify.annotations.NullMarked;
