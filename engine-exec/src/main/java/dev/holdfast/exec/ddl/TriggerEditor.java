package dev.holdfast.exec.ddl;

import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.TriggerDef;
import java.util.List;

/** Renames, enables and disables triggers. The caller has locked their table. */
public record TriggerEditor(DdlContext context) {
    public void rename(TriggerDef trigger, QualifiedName name) {
        alter(trigger, name, trigger.mode());
    }

    public void setMode(List<TriggerDef> triggers, TriggerDef.Mode mode) {
        for (TriggerDef trigger : triggers) {
            if (trigger.mode() != mode) {
                alter(trigger, trigger.qualifiedName(), mode);
            }
        }
    }

    private void alter(TriggerDef trigger, QualifiedName name, TriggerDef.Mode mode) {
        context.triggers().requireNoneOn(trigger.tableOid());
        new SchemaEditor(context)
                .put(
                        trigger.with(
                                trigger.isStored() ? trigger.oid() : context.nextOid(),
                                name,
                                mode));
    }
}
