/**
 * What a task is given: a copy of the database that has the schema, which it opens and closes
 * itself, and the rules between rows in a form that needs no database.
 */
@NullMarked
package dev.holdfast.spark.task;

import org.jspecify.annotations.NullMarked;
