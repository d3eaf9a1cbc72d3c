/**
 * What the commands share: their base class, and the arguments that name a database and its memory.
 */
@NullMarked
package dev.holdfast.cli.command;

import org.jspecify.annotations.NullMarked;
