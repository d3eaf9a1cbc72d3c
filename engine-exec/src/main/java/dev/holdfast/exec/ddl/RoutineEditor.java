package dev.holdfast.exec.ddl;

import dev.holdfast.catalog.schema.RoutineDef;

/** Creates and replaces routines. */
public final class RoutineEditor {
    private final SchemaEditor editor;

    public RoutineEditor(DdlContext context) {
        this.editor = new SchemaEditor(context);
    }

    public void put(RoutineDef routine) {
        editor.put(routine);
    }
}
