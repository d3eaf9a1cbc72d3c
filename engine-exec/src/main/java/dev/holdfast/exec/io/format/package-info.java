/** The registry of the file formats that check, load and COPY read. */
@NullMarked
package dev.holdfast.exec.io.format;

import org.jspecify.annotations.NullMarked;
