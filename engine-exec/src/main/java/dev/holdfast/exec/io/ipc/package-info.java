/** Arrow IPC files and streams, and Arrow batches as the input of a load. */
@NullMarked
package dev.holdfast.exec.io.ipc;

import org.jspecify.annotations.NullMarked;
