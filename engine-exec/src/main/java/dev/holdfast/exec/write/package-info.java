/**
 * The {@link dev.holdfast.exec.write.WritePipeline}, and what follows from a write: referential
 * actions, triggers, and the checks that wait for the end of the statement or for the commit.
 * Actions and triggers write in turn, which is why they share a package with it.
 */
@NullMarked
package dev.holdfast.exec.write;

import org.jspecify.annotations.NullMarked;
