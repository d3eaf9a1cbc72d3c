/**
 * Random schemas and statements, judged by a plain model and by PostgreSQL. A new kind of rule is a
 * case of {@link dev.holdfast.model.Invariant} and a line in {@link
 * dev.holdfast.model.SchemaGenerator}; a new statement is a case of {@link dev.holdfast.model.Step}
 * and a line in {@link dev.holdfast.model.StepGenerator}.
 */
@NullMarked
package dev.holdfast.model;

import org.jspecify.annotations.NullMarked;
