package dev.holdfast.exec.io.csv;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.expr.eval.Interpreter;
import dev.holdfast.exec.expr.rule.RowAssembler;
import dev.holdfast.exec.io.InputBatch;
import dev.holdfast.exec.io.KeptFields;
import dev.holdfast.exec.io.ReadContext;
import dev.holdfast.exec.io.RowFault;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One batch on its way from a file to a table. It is filled on one thread, read on another, and
 * then reused.
 */
final class ParsedRows implements InputBatch {
    final Records records = new Records();

    private final RowLayout layout;
    private final List<ColumnParser> parsers;
    private final Batch values;
    private final List<RowFault> faults = new ArrayList<>();
    private final BitSet[] defaults;
    private final @Nullable Vector[] spares;
    private final Arena arena;

    /** Splits the rows that were taken, unless they are split already. */
    private @Nullable RecordSplitter unsplit;

    private @Nullable SqlException failureAfter;
    private boolean marksOmitted;

    ParsedRows(RowLayout layout, List<ColumnParser> parsers, Arena arena) {
        this.layout = layout;
        this.arena = arena;
        this.parsers = parsers;
        this.values = new Batch(parsers.size());
        this.defaults = new BitSet[parsers.size()];
        this.spares = new Vector[parsers.size()];
        for (int i = 0; i < parsers.size(); i++) {
            values.put(i, arena.vector(layout.columns().get(i).parsedType()));
            defaults[i] = new BitSet();
        }
    }

    /**
     * Takes the next rows of a file, which is all that needs its reader. Returns false at the end.
     */
    boolean take(RecordReader reader) {
        unsplit = reader.cut(records, Batch.DEFAULT_ROWS);
        return unsplit != null || reader.read(records, Batch.DEFAULT_ROWS);
    }

    /** Throws the error of the row after the last, if it has one. */
    void requireNoFailure() {
        if (failureAfter != null) {
            throw failureAfter;
        }
    }

    /** There may turn out to be no rows, as between blank lines. */
    void parse() {
        failureAfter = null;
        try {
            if (unsplit != null) {
                unsplit.split(records);
            }
        } catch (SqlException e) {
            failureAfter = e;
        }
        faults.clear();
        for (int row = layout.nextDoubtful(records, 0);
                row < records.size;
                row = layout.nextDoubtful(records, row + 1)) {
            SqlException shapeError = layout.shapeError(records, row);
            if (shapeError != null) {
                faults.add(new RowFault(row, null, null, shapeError));
            }
        }
        for (int i = 0; i < parsers.size(); i++) {
            defaults[i].clear();
            parsers.get(i).parse(records, values.column(i), faults, defaults[i]);
        }
        values.resize(records.size);
    }

    /**
     * Where a default may draw on a sequence, this runs on the statement's thread, in the order of
     * the file.
     */
    void fillDefaults(ReadContext context) {
        marksOmitted = context.marksOmittedValues();
        for (int i = 0; !marksOmitted && i < defaults.length; i++) {
            if (defaults[i].isEmpty()) {
                continue;
            }
            Vector parsed = values.column(i);
            Vector filled = spares[i] != null ? spares[i] : arena.vector(parsed.type());
            Expr value =
                    new Expr.Cast(
                            RowAssembler.defaultOf(layout.columns().get(i).column()),
                            parsed.type(),
                            false);
            filled.reserve(records.size);
            for (int row = 0; row < records.size; row++) {
                if (defaults[i].get(row)) {
                    filled.set(row, Interpreter.valueOf(value, context));
                } else {
                    filled.copyRow(parsed, row, row);
                }
            }
            values.put(i, filled);
            spares[i] = parsed;
        }
    }

    @Override
    public Batch values() {
        return values;
    }

    @Override
    public @Nullable BitSet omitted(int column) {
        return marksOmitted && !defaults[column].isEmpty() ? defaults[column] : null;
    }

    @Override
    public long line(int index) {
        return records.line(index);
    }

    @Override
    public List<RowFault> faults() {
        return faults;
    }

    @Override
    public List<@Nullable String> fields(int index) {
        List<@Nullable String> fields = new ArrayList<>();
        for (int field = 0; field < records.width(index); field++) {
            fields.add(records.text(index, field));
        }
        return portable(fields);
    }

    @Override
    public KeptFields keepFields(Arena arena) {
        KeptRecords kept = new KeptRecords(records, arena);
        return new KeptFields(index -> portable(kept.fields(index)), kept.bytes());
    }

    private List<@Nullable String> portable(List<@Nullable String> fields) {
        for (FileColumn column : layout.columns()) {
            String text = column.field() < fields.size() ? fields.get(column.field()) : null;
            if (text != null) {
                fields.set(column.field(), column.notation().portable(text));
            }
        }
        while (fields.size() > layout.names().size() && fields.get(fields.size() - 1) == null) {
            fields.remove(fields.size() - 1);
        }
        return layout.withoutHidden(fields);
    }
}
