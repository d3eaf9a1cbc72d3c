package dev.holdfast.exec.write;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.store.Store;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.context.SessionState;
import dev.holdfast.exec.ddl.DdlContext;
import dev.holdfast.exec.ddl.SchemaEditor;
import dev.holdfast.exec.transaction.Engine;
import dev.holdfast.exec.transaction.SqlTransaction;
import java.util.List;
import java.util.function.Consumer;

/**
 * A database in memory with one table, {@code node(id PRIMARY KEY, parent NOT NULL REFERENCES
 * node)}.
 */
public final class TestDatabase implements AutoCloseable {
    private static final int OID = 100_000;
    private static final ColumnDef ID =
            new ColumnDef(0, "id", SqlType.INTEGER, null, ColumnDef.Identity.NONE);
    private static final ColumnDef PARENT =
            new ColumnDef(1, "parent", SqlType.INTEGER, null, ColumnDef.Identity.NONE);
    private static final Rule.Action NO_ACTION =
            new Rule.Action(Rule.ActionKind.NO_ACTION, List.of(1));

    public static final TableDef NODE =
            new TableDef(
                    OID,
                    new QualifiedName(QualifiedName.PUBLIC, "node"),
                    OID,
                    2,
                    List.of(ID, PARENT),
                    List.of(
                            constraint(
                                    OID + 1,
                                    "node_pkey",
                                    new Rule.Key(List.of(0), Rule.KeyKind.PRIMARY, OID + 2)),
                            constraint(OID + 3, "node_parent_not_null", new Rule.NotNull(1)),
                            constraint(
                                    OID + 4,
                                    "node_parent_fkey",
                                    new Rule.ForeignKey(
                                            List.of(1),
                                            OID,
                                            List.of(0),
                                            OID + 2,
                                            OID + 5,
                                            false,
                                            NO_ACTION,
                                            NO_ACTION,
                                            false))),
                    List.of(
                            new IndexDef(
                                    OID + 2,
                                    "node_pkey",
                                    List.of(0),
                                    true,
                                    false,
                                    OID + 2,
                                    new IndexDef.Shape(
                                            IndexDef.Shape.DEFAULT_METHOD,
                                            List.of(new IndexDef.Term(ID.reference(), "")),
                                            List.of(),
                                            null))));
    public static final List<SqlType> TYPES = List.of(SqlType.INTEGER, SqlType.INTEGER);

    private final Engine engine =
            new Engine(
                    Store.inMemory(64 << 20),
                    (assertion, catalog, tables) -> {
                        throw new AssertionError("there is no assertion");
                    });

    public TestDatabase() {
        commit(context -> new SchemaEditor(new DdlContext(context)).put(NODE));
    }

    public SqlTransaction begin() {
        return new SqlTransaction(engine, new SessionState(), (name, caller) -> null, false);
    }

    public static void run(SqlTransaction transaction, Consumer<WriteContext> statement) {
        transaction.run(
                catalog ->
                        context -> {
                            statement.accept(context);
                            return Result.of("TEST");
                        });
    }

    /** Runs a statement in a transaction of its own. */
    public void commit(Consumer<WriteContext> statement) {
        SqlTransaction transaction = begin();
        try {
            run(transaction, statement);
        } catch (RuntimeException | Error e) {
            transaction.rollback();
            throw e;
        }
        transaction.commit();
    }

    /** A batch of pairs: an id and then its parent. */
    public static Batch nodes(WriteContext context, Integer... pairs) {
        int size = pairs.length / 2;
        Batch rows =
                Batch.of(
                        size,
                        context.arena().vector(SqlType.INTEGER).reserve(size),
                        context.arena().vector(SqlType.INTEGER).reserve(size));
        for (int i = 0; i < pairs.length; i++) {
            rows.column(i % 2).set(i / 2, pairs[i] == null ? null : Long.valueOf(pairs[i]));
        }
        return rows;
    }

    public static void insert(WriteContext context, Integer... pairs) {
        new RowInserter(context, NODE, NODE.columns(), TYPES).insert(nodes(context, pairs));
    }

    @Override
    public void close() {
        engine.close();
    }

    private static ConstraintDef constraint(int oid, String name, Rule rule) {
        return new ConstraintDef(oid, name, rule, ConstraintDef.Timing.NOT_DEFERRABLE, true, true);
    }
}
