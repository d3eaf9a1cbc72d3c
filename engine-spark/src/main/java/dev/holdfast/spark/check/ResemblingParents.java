package dev.holdfast.spark.check;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;
import dev.holdfast.exec.expr.rule.OffendingRow;
import dev.holdfast.exec.load.reject.RowErrors;
import dev.holdfast.exec.write.WriteContext;
import dev.holdfast.spark.input.SplitBatch;
import dev.holdfast.sql.load.OrphanHints;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Looks in all of a parent's splits for the keys that orphans would match but for case or spaces.
 */
final class ResemblingParents implements OrphanHints.ParentSearch {
    private final GoodRows rows;

    ResemblingParents(GoodRows rows) {
        this.rows = rows;
    }

    /** The keys of good rows come before those of rejected ones. */
    @Override
    public void find(
            TableDef parent,
            List<Integer> columns,
            Set<List<String>> wanted,
            Consumer<List<@Nullable String>> found) {
        Set<List<String>> folded = new HashSet<>(wanted);
        List<Integer> ids = List.copyOf(columns);
        List<List<@Nullable String>> ofRejected = new ArrayList<>();
        for (byte[] key :
                rows.<byte[]>read(
                                Set.of(parent.oid()),
                                (split, context) -> new Search(ids, folded, context))
                        .collect()) {
            ByteReader in = new ByteReader(key);
            if (in.readBoolean()) {
                found.accept(RowErrors.readTexts(in));
            } else {
                ofRejected.add(RowErrors.readTexts(in));
            }
        }
        ofRejected.forEach(found);
    }

    private static final class Search implements GoodRows.Consumer<byte[]> {
        private final List<Integer> columns;
        private final WriteContext context;
        private final Set<List<String>> amongGood;
        private final Set<List<String>> amongRejected;
        private final List<byte[]> found = new ArrayList<>();

        Search(List<Integer> columns, Set<List<String>> wanted, WriteContext context) {
            this.columns = columns;
            this.context = context;
            this.amongGood = new HashSet<>(wanted);
            this.amongRejected = new HashSet<>(wanted);
        }

        @Override
        public void accept(SplitBatch batch, int[] good) {
            for (int index = 0; index < batch.rows().size(); index++) {
                List<@Nullable String> texts =
                        new OffendingRow(batch.rows(), index, -1, context).texts(columns);
                boolean isGood =
                        good.length == batch.rows().size() || Arrays.binarySearch(good, index) >= 0;
                if (!texts.contains(null)
                        && (isGood ? amongGood : amongRejected).remove(OrphanHints.fold(texts))) {
                    ByteWriter out = new ByteWriter();
                    out.writeBoolean(isGood);
                    RowErrors.writeTexts(out, texts);
                    found.add(out.toBytes());
                }
            }
        }

        @Override
        public Iterator<byte[]> finish() {
            return found.iterator();
        }
    }
}
