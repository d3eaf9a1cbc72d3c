package dev.holdfast.catalog.system;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.DomainDef;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TriggerRule;
import dev.holdfast.catalog.text.ExprText;
import dev.holdfast.catalog.text.TypeText;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The stored catalog tables and their rows. In each, the first column is the row's OID, and the
 * last is the whole definition, from which the catalog is loaded.
 */
public final class SystemTables {
    public static final TableDef DEFINITION =
            table(1258, "pg_definition", "oid:int name kind definition:bytea");

    public static final TableDef CONSTRAINT =
            table(
                    2606,
                    "pg_constraint",
                    "oid:int conname connamespace:int contype condeferrable:bool condeferred:bool conenforced:bool convalidated:bool"
                            + " conrelid:int contypid:int conindid:int conparentid:int confrelid:int confupdtype confdeltype confmatchtype"
                            + " conislocal:bool coninhcount:int2 connoinherit:bool conperiod:bool conkey:int2[] confkey:int2[]"
                            + " conpfeqop:int[] conppeqop:int[] conffeqop:int[] confdelsetcols:int2[] conexclop:int[] conbin consrc definition:bytea");

    static final List<TableDef> ALL = List.of(DEFINITION, CONSTRAINT);

    private SystemTables() {}

    /** A row has values by column name, and NULL for the rest. */
    static Map<String, Object> definitionRow(Definition definition) {
        return Map.of(
                "oid",
                definition.oid(),
                "name",
                definition.name(),
                "kind",
                String.valueOf(definition.kindCode()),
                "definition",
                DefinitionCodec.encode(definition));
    }

    private static Map<String, Object> commonRow(
            Catalog catalog, Definition owner, ConstraintDef constraint) {
        Rule rule = constraint.rule();
        Map<String, Object> row = new HashMap<>();
        List.of("conrelid", "contypid", "conindid", "conparentid", "confrelid", "coninhcount")
                .forEach(column -> row.put(column, 0));
        List.of("confupdtype", "confdeltype", "confmatchtype")
                .forEach(column -> row.put(column, " "));
        row.put("oid", constraint.oid());
        row.put("conname", constraint.name());
        row.put("connamespace", Oids.schemaOf(catalog, owner));
        row.put("contype", String.valueOf(rule.code()));
        row.put("condeferrable", constraint.timing() != ConstraintDef.Timing.NOT_DEFERRABLE);
        row.put("condeferred", constraint.timing() == ConstraintDef.Timing.INITIALLY_DEFERRED);
        row.put("conenforced", constraint.enforced());
        row.put("convalidated", constraint.validated());

        row.put("conislocal", true);
        row.put("connoinherit", !(rule instanceof Rule.Check || rule instanceof Rule.NotNull));
        row.put("conperiod", false);
        row.put("definition", DefinitionCodec.encode(constraint));
        return row;
    }

    /** A domain's own definition has its constraints too, and they are loaded from there. */
    static Map<String, Object> constraintRow(
            Catalog catalog, DomainDef domain, ConstraintDef constraint) {
        Map<String, Object> row = commonRow(catalog, domain, constraint);
        row.put("contypid", domain.oid());
        if (constraint.rule() instanceof Rule.Check check) {
            String source =
                    TypeText.expressions(catalog, ExprText.Style.EXACT).of(check.condition());
            row.put("conbin", source);
            row.put("consrc", source);
        }
        return row;
    }

    static Map<String, Object> constraintRow(
            Catalog catalog, TableDef table, ConstraintDef constraint) {
        Rule rule = constraint.rule();
        Map<String, Object> row = commonRow(catalog, table, constraint);
        row.put("conrelid", table.oid());
        int inherited = table.form().inheritedFrom(constraint.oid());
        if (inherited != 0) {
            row.put("conislocal", false);
            row.put("coninhcount", 1);
            if (rule instanceof Rule.Key || rule instanceof Rule.ForeignKey) {
                row.put("conparentid", inherited);
            }
        }
        if (rule instanceof Rule.ForeignKey && (inherited != 0 || table.isPartitioned())) {
            row.put("connoinherit", false);
        }
        if (!rule.columns().isEmpty() && !(rule instanceof TriggerRule)) {
            row.put("conkey", SystemColumns.numbers(rule.columns()));
        }
        if (rule instanceof Rule.Check check) {
            String source =
                    ExprText.over(table, catalog, ExprText.Style.EXACT).of(check.condition());
            row.put("conbin", source);
            row.put("consrc", source);
        } else if (rule instanceof Rule.Key key) {
            row.put("conindid", key.indexOid());
            row.put(
                    "conperiod",
                    key.kind() != Rule.KeyKind.EXCLUSION
                            && table.index(key.indexOid()).isExclusion());
            // An expression is column 0.
            row.put(
                    "conkey",
                    SystemColumns.numbers(
                            table.shown(key.columns()).stream()
                                    .map(id -> table.column(id).isHidden() ? -1 : id)
                                    .toList()));
        } else if (rule instanceof Rule.ForeignKey key) {
            addReference(key.declared(), row);
        }
        return row;
    }

    private static void addReference(Rule.ForeignKey key, Map<String, Object> row) {
        row.put("conindid", key.parentIndexOid());
        row.put("confrelid", key.parentOid());
        row.put("conperiod", key.period());
        row.put("confupdtype", String.valueOf(key.onUpdate().kind().code()));
        row.put("confdeltype", String.valueOf(key.onDelete().kind().code()));
        row.put("confmatchtype", key.matchFull() ? "f" : "s");
        row.put("confkey", SystemColumns.numbers(key.parentColumns()));
        if (!key.onDelete().columns().equals(key.columns())) {
            row.put("confdelsetcols", SystemColumns.numbers(key.onDelete().columns()));
        }
    }

    private static TableDef table(int oid, String name, String columns) {
        return TableDef.empty(oid, new QualifiedName(QualifiedName.SYSTEM, name))
                .withColumns(SystemColumns.of(columns));
    }
}
