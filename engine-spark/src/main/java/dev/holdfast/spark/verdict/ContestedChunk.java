package dev.holdfast.spark.verdict;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.load.reject.BrokenRule;
import dev.holdfast.exec.load.reject.CheckedBatch;
import dev.holdfast.exec.load.reject.RowErrors;
import dev.holdfast.exec.write.WriteContext;
import dev.holdfast.spark.input.Split;
import dev.holdfast.spark.input.SplitBatch;
import dev.holdfast.spark.keys.ChosenLines;
import dev.holdfast.spark.shuffle.ChunkSpool;
import dev.holdfast.spark.task.CheckPlan;
import dev.holdfast.spark.task.TaskSetup;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Some contested rows of a split, read again. A chunk has two parts: the {@link ContestedRow}s,
 * which go through the rounds, and what it takes to explain those that are rejected, which waits
 * for them.
 */
final class ContestedChunk {
    static final int ROWS = 0;
    static final int DETAILS = 1;

    /** A chunk with long values ends early, at about this size. */
    private static final long FULL_CHARACTERS = 8 << 20;

    /**
     * The second part of a chunk, for the rows in their order.
     *
     * @param keys has the columns that the rules between rows read, by id
     * @param fields empty unless the report wants them
     */
    record Details(Batch keys, List<RowErrors> errors, List<List<@Nullable String>> fields) {
        static Details read(byte[] bytes, TableDef table, List<ContestedRow> rows, Arena arena) {
            ByteReader in = new ByteReader(bytes);
            Details details =
                    new Details(
                            new Batch(table.width()).resize(rows.size()),
                            new ArrayList<>(),
                            new ArrayList<>());
            for (int id : in.readInts()) {
                details.keys.put(id, in.readVector(rows.size(), arena));
            }
            for (ContestedRow row : rows) {
                details.errors.add(RowErrors.readFrom(in, table.name(), row.line));
                details.fields.add(RowErrors.readTexts(in));
            }
            return details;
        }
    }

    private final Split split;
    private final ChosenLines chosen;
    private final int chunkRows;
    private final boolean withFields;
    private final Arena arena;
    private final ClaimMaker claims;
    private final List<Integer> keyColumns;
    private final Batch gathered;
    private final ChunkSpool chunks;
    private long found;

    /** These are about the chunk that is being filled. */
    private final List<ContestedRow> rows = new ArrayList<>();

    private final Details details;
    private long characters;

    private ContestedChunk(
            Split split,
            ChosenLines chosen,
            CheckPlan plan,
            int chunkRows,
            boolean withFields,
            ChunkSpool chunks,
            WriteContext context) {
        int width = context.catalog().table(split.table()).width();
        this.split = split;
        this.chosen = chosen;
        this.chunkRows = chunkRows;
        this.withFields = withFields;
        this.chunks = chunks;
        this.arena = context.arena();
        this.claims = new ClaimMaker(plan.table(split.table()), plan.seed(), context);
        this.keyColumns = claims.keyColumns();
        this.gathered = new Batch(width);
        this.details = new Details(new Batch(width), new ArrayList<>(), new ArrayList<>());
    }

    /** Reads the chosen rows of a split. */
    static Iterator<byte[][]> read(
            Split split, ChosenLines chosen, CheckPlan plan, TaskSetup setup, int chunkRows) {
        ChunkSpool chunks = new ChunkSpool();
        if (chosen.count() == 0) {
            return chunks.drain();
        }
        return setup.run(
                context -> {
                    ContestedChunk chunk =
                            new ContestedChunk(
                                    split,
                                    chosen,
                                    plan,
                                    chunkRows,
                                    setup.readOptions().withFields(),
                                    chunks,
                                    context);
                    chosen.read(split, setup, context, chunk::add);
                    chunk.end();
                    if (chunk.found != chosen.count()) {
                        throw SqlState.IO_ERROR.error(
                                "a file of "
                                        + plan.table(split.table()).label()
                                        + " has changed while it was being checked");
                    }
                    return chunks.drain();
                });
    }

    private void add(SplitBatch batch) {
        int[] indexes = batch.indexes(chosen::contains);
        CheckedBatch checked = batch.checked();
        Map<Integer, RowErrors> errors =
                checked == null || indexes.length == 0 ? Map.of() : checked.errors();
        Batch keys = new Batch(gathered.width());
        keyColumns.forEach(id -> keys.put(id, batch.rows().column(id)));
        gathered.gather(keys, indexes, indexes.length, arena);
        for (int i = 0; i < indexes.length; i++) {
            RowErrors own = Objects.requireNonNullElseGet(errors.get(indexes[i]), RowErrors::new);
            List<@Nullable String> fields =
                    withFields && checked != null ? checked.input().fields(indexes[i]) : List.of();
            rows.add(newRow(split.linesBefore() + batch.lines()[indexes[i]], own));
            details.keys.append(gathered, i, 1, arena);
            details.errors.add(own);
            details.fields.add(fields);
            characters +=
                    fields.stream().mapToLong(field -> field == null ? 0 : field.length()).sum();
            if (rows.size() >= chunkRows || characters >= FULL_CHARACTERS) {
                end();
            }
        }
    }

    private ContestedRow newRow(long line, RowErrors own) {
        if (split.isStored()) {
            return new ContestedRow(split.table(), ContestedRow.STORED, Fate.KEPT, null);
        }
        return own.errors.isEmpty()
                ? new ContestedRow(split.table(), line, Fate.OPEN, null)
                : new ContestedRow(
                        split.table(),
                        line,
                        Fate.REJECTED,
                        new Cause(split.table(), line, BrokenRule.of(own.errors.get(0)), false));
    }

    private void end() {
        if (rows.isEmpty()) {
            return;
        }
        claims.addClaims(
                rows,
                details.keys,
                details.errors,
                (at, rule) ->
                        chosen.isSureOfParent(
                                (int) (rows.get(at).line - split.linesBefore()), rule));
        ByteWriter out = new ByteWriter();
        out.writeInts(keyColumns.stream().mapToInt(Integer::intValue).toArray(), keyColumns.size());
        keyColumns.forEach(id -> out.writeVector(details.keys.column(id), rows.size()));
        for (int at = 0; at < rows.size(); at++) {
            details.errors.get(at).writeTo(out);
            RowErrors.writeTexts(out, details.fields.get(at));
        }
        chunks.add(ContestedRow.toBytes(rows), out.toBytes());
        found += rows.size();
        rows.clear();
        details.keys.resize(0);
        details.errors.clear();
        details.fields.clear();
        characters = 0;
    }
}
