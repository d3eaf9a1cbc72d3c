package dev.holdfast.exec.constraint;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.Part;
import dev.holdfast.catalog.schema.PartitionTree;
import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.exec.expr.eval.Interpreter;
import dev.holdfast.exec.expr.function.EvalContext;
import dev.holdfast.exec.expr.function.Sequences;
import dev.holdfast.exec.expr.rule.Enforcer;
import dev.holdfast.exec.expr.rule.OffendingRow;
import dev.holdfast.exec.expr.rule.PartitionRouter;
import java.time.ZoneId;
import org.jspecify.annotations.Nullable;

/** Words the error of a partitioned table's key as that of the partition which has the row. */
final class PartitionErrors {
    private PartitionErrors() {}

    /** The same rule under the partition's names. {@code row} has all columns. */
    static Enforcer inPartition(Enforcer rule, TableDef table, OffendingRow row) {
        Catalog catalog = row.catalog();
        PartitionTree tree = new PartitionTree(catalog);
        if (tree.from(catalog.table(table.oid())).stream()
                .anyMatch(each -> callsRoutine(each, catalog))) {
            // Only a running statement can call one, so the error keeps the root's names.
            return rule;
        }
        TableDef leaf =
                new PartitionRouter(catalog, catalog.table(table.oid()))
                        .route(
                                new Interpreter(new KeyContext(catalog, row.zone()), row.batch()),
                                row.index())
                        .table();
        TableDef renamed = table.withName(leaf.qualifiedName());
        if (rule instanceof UniqueEnforcer key) {
            String name =
                    leaf.indexes().stream()
                            .filter(index -> tree.origin(leaf, index.oid()) == key.index().oid())
                            .map(IndexDef::name)
                            .findFirst()
                            .orElse(key.name());
            return new UniqueEnforcer(renamed, key.index().withName(name));
        } else if (rule instanceof ForeignKeyEnforcer key) {
            return new ForeignKeyEnforcer(renamed, key.constraint(), key.key());
        }
        return rule instanceof ReferencedKeyEnforcer key
                ? new ReferencedKeyEnforcer(renamed, key.reference(), key.restrict(), key.timing())
                : rule;
    }

    /** All that a partition key can ask for, since it is immutable. */
    private record KeyContext(Catalog catalog, ZoneId zone) implements EvalContext {
        @Override
        public long transactionTime() {
            throw notImmutable();
        }

        @Override
        public long statementTime() {
            throw notImmutable();
        }

        @Override
        public @Nullable Object parameter(int number) {
            throw notImmutable();
        }

        @Override
        public Sequences sequences() {
            throw notImmutable();
        }

        @Override
        public @Nullable Object valueOf(Expr expr) {
            return Interpreter.valueOf(expr, this);
        }

        private static IllegalStateException notImmutable() {
            return new IllegalStateException("a partition key that is not immutable");
        }
    }

    /** A table as a whole needs a routine only for its partition key. */
    private static boolean callsRoutine(TableDef table, Catalog catalog) {
        return table.dependencies().stream()
                .anyMatch(
                        need ->
                                need.dependent().kind() == Part.Kind.WHOLE
                                        && catalog.find(need.target().oid()) instanceof RoutineDef);
    }
}
