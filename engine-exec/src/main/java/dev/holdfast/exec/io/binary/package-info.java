/** PostgreSQL's binary form of values, which its protocol and COPY's binary format share. */
@NullMarked
package dev.holdfast.exec.io.binary;

import org.jspecify.annotations.NullMarked;
