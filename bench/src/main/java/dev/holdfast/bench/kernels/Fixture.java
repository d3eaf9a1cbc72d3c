package dev.holdfast.bench.kernels;

import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.store.Store;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.expr.function.EvalContext;
import dev.holdfast.sql.session.Argument;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.sql.session.SqlSession;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** A database in memory, from which the kernel benchmarks take real definitions and buffers. */
final class Fixture implements AutoCloseable {
    private final SqlDatabase database = SqlDatabase.inMemory(2L << 30);
    private final SqlSession session = database.connect();
    final Store store = database.engine().store();
    final Arena arena = store.vectors().arena();

    /** That of a finished statement. The benchmarks' expressions ask nothing of it. */
    final EvalContext context;

    Fixture() {
        List<EvalContext> seen = new ArrayList<>();
        session.execute(
                binding ->
                        context -> {
                            seen.add(context);
                            return Result.of("SELECT");
                        });
        context = seen.get(0);
    }

    TableDef define(String name, String columns) {
        session.execute(
                session.prepare("CREATE TABLE " + name + " " + columns, false).get(0), List.of());
        return (TableDef)
                Objects.requireNonNull(
                        session.catalog().find(new QualifiedName(QualifiedName.PUBLIC, name)));
    }

    Batch batchOf(TableDef table, int size, IntFunction<List<@Nullable Object>> rows) {
        Batch batch =
                store.structures()
                        .table(table.storeId())
                        .newBatch(column -> true, arena)
                        .resize(size);
        for (int row = 0; row < size; row++) {
            List<@Nullable Object> values = rows.apply(row);
            for (int column = 0; column < values.size(); column++) {
                batch.column(column)
                        .reserve(size)
                        .set(row, Argument.of(values.get(column)).value());
            }
        }
        return batch;
    }

    @Override
    public void close() {
        arena.close();
        database.close();
    }
}
