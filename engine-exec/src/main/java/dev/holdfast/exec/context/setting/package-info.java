/**
 * The parameters of SET and SHOW, and the forms of their values. A value that the engine would not
 * honour is refused.
 */
@NullMarked
package dev.holdfast.exec.context.setting;

import org.jspecify.annotations.NullMarked;
