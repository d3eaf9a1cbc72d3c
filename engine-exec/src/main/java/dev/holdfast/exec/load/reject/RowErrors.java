package dev.holdfast.exec.load.reject;

import dev.holdfast.catalog.schema.Generation;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;
import dev.holdfast.core.error.Offence;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.table.IndexKey;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.expr.rule.Violations;
import dev.holdfast.exec.io.RowFault;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The rules that one row breaks by itself, and the columns in which it has no value to check. */
public final class RowErrors {
    public final List<SqlException> errors = new ArrayList<>();
    private final BitSet unknown = new BitSet();
    private boolean unreadable;

    /**
     * By index, the errors of the rows of a batch: those of its reader, and then those that the
     * pipeline has found.
     */
    static Map<Integer, RowErrors> byRow(TableDef table, List<RowFault> faults, Violations found) {
        Map<Integer, RowErrors> byRow = new HashMap<>();
        faults.forEach(
                fault -> of(byRow, fault.index()).addUnreadable(fault.blame(table, -1), table));
        for (Violations.Group group : found.groups()) {
            for (int index : group.indexes().toArray()) {
                RowErrors row = of(byRow, index);
                switch (group.stage()) {
                    case VALUE -> row.addUnreadable(group.error().apply(index), table);
                    case INDEX_EXPRESSION -> row.addUncomputable(group.error().apply(index), table);
                    case RULE -> {
                        if (row.canCheck(Objects.requireNonNull(group.rule()).columns())) {
                            row.errors.add(group.error().apply(index));
                        }
                    }
                }
            }
        }
        return byRow;
    }

    static RowErrors of(Map<Integer, RowErrors> byRow, int index) {
        return byRow.computeIfAbsent(index, first -> new RowErrors());
    }

    /**
     * Adds the error of a value that its column cannot hold, or of the whole row. Nothing more is
     * said of what it is about.
     */
    private void addUnreadable(SqlException error, TableDef table) {
        List<Integer> columns = columnsOf(error, table);
        if (!canCheck(columns)) {
            return;
        }
        errors.add(error);
        // A value that only breaks a rule of its domain is still there to be checked.
        if (Objects.requireNonNull(error.offence()).constraint() == null) {
            columns.forEach(unknown::set);
            unknown.or(Generation.affectedBy(table, unknown));
            unreadable = columns.isEmpty();
        }
    }

    /** Adds the error of an indexed expression. The values that it read are good. */
    private void addUncomputable(SqlException error, TableDef table) {
        List<Integer> columns = columnsOf(error, table);
        if (canCheck(columns)) {
            errors.add(error);
            BitSet read = new BitSet();
            columns.forEach(read::set);
            Generation.affectedBy(table, read).stream()
                    .filter(id -> table.column(id).isHidden())
                    .forEach(unknown::set);
        }
    }

    private static List<Integer> columnsOf(SqlException error, TableDef table) {
        return Objects.requireNonNull(error.offence()).columns().stream()
                .map(name -> table.column(name).id())
                .toList();
    }

    /**
     * A NULL is part of a key only where the index says so, and not if it stands for a bad value.
     */
    public boolean hasKey(IndexKey shape, Vector[] keys, int row) {
        for (int i = 0; i < keys.length; i++) {
            if (keys[i].isNull(row)
                    && !(shape.nullable().contains(shape.columns().get(i))
                            && canCheck(shape.columns()))) {
                return false;
            }
        }
        return true;
    }

    public boolean canCheck(List<Integer> columns) {
        boolean known = !unreadable;
        for (int i = 0; known && i < columns.size(); i++) {
            known = !unknown.get(columns.get(i));
        }
        return known;
    }

    public void writeTo(ByteWriter out) {
        out.writeBoolean(unreadable);
        out.writeBytes(unknown.toByteArray());
        out.writeInt(errors.size());
        for (SqlException error : errors) {
            Offence offence = Objects.requireNonNull(error.offence());
            out.writeString(error.state().name());
            out.writeString(error.code());
            out.writeString(error.getMessage());
            writeTexts(out, Arrays.asList(error.detail(), error.hint(), offence.constraint()));
            writeTexts(out, new ArrayList<>(offence.columns()));
            writeTexts(out, offence.values());
        }
    }

    public static RowErrors readFrom(ByteReader in, String table, long line) {
        RowErrors read = new RowErrors();
        read.unreadable = in.readBoolean();
        read.unknown.or(BitSet.valueOf(in.readBytes()));
        for (int count = in.readInt(); count > 0; count--) {
            SqlException error =
                    SqlException.of(
                            SqlState.valueOf(in.readString()), in.readString(), in.readString());
            List<@Nullable String> parts = readTexts(in);
            List<String> columns = new ArrayList<>();
            readTexts(in).forEach(name -> columns.add(Objects.requireNonNull(name)));
            read.errors.add(
                    error.withDetail(parts.get(0))
                            .withHint(parts.get(1))
                            .withOffence(
                                    new Offence(
                                            table,
                                            parts.get(2),
                                            columns,
                                            readTexts(in),
                                            line - 1)));
        }
        return read;
    }

    public static void writeTexts(ByteWriter out, List<@Nullable String> texts) {
        out.writeInt(texts.size());
        for (String text : texts) {
            out.writeBoolean(text != null);
            if (text != null) {
                out.writeString(text);
            }
        }
    }

    public static List<@Nullable String> readTexts(ByteReader in) {
        List<@Nullable String> texts = new ArrayList<>();
        for (int count = in.readInt(); count > 0; count--) {
            texts.add(in.readBoolean() ? in.readString() : null);
        }
        return texts;
    }
}
