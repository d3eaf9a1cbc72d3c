package dev.holdfast.sql.load;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.expr.rule.OffendingRow;
import dev.holdfast.exec.io.InputBatch;
import dev.holdfast.exec.io.RowReader;
import dev.holdfast.exec.load.delivery.TableNames;
import dev.holdfast.exec.load.files.FileSummary;
import dev.holdfast.exec.query.Operator;
import dev.holdfast.exec.query.Scan;
import dev.holdfast.exec.write.WriteContext;
import dev.holdfast.sql.report.LoadReport;
import dev.holdfast.sql.report.LoadSummary;
import dev.holdfast.sql.report.RuleId;
import dev.holdfast.sql.report.RuleSummary;
import dev.holdfast.sql.report.ValueCounts;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Looks for what lies behind the orphans of a foreign key: a parent without rows, or a parent whose
 * key differs only in case or spaces.
 */
public final class OrphanHints {
    /** Looks through the rows of a table's files, of which the table may lack some. */
    public interface ParentSearch {
        /**
         * Gives {@code found} at least the first key whose {@link #fold} is each of the {@code
         * wanted}.
         */
        void find(
                TableDef parent,
                List<Integer> columns,
                Set<List<String>> wanted,
                Consumer<List<@Nullable String>> found);
    }

    private record ParentKey(int tableOid, List<Integer> columns) {}

    private final LoadSummary summary;
    private final QueryContext context;
    private final ParentSearch search;

    /** Whether the tables have some of the rows of their files, and so may have them all. */
    private final boolean partlyStored;

    /** The orphans' values, by the key that they look for and by their folded texts. */
    private final Map<ParentKey, Map<List<String>, List<ValueCounts.Value>>> wanted =
            new HashMap<>();

    private OrphanHints(
            LoadSummary summary, QueryContext context, ParentSearch search, boolean partlyStored) {
        this.summary = summary;
        this.context = context;
        this.search = search;
        this.partlyStored = partlyStored;
    }

    /** {@code files} reads a loaded table's files once more. */
    static void addTo(
            LoadSummary summary,
            WriteContext statement,
            Function<TableDef, RowReader.Opener> files) {
        add(
                summary,
                statement,
                (parent, columns, keys, found) ->
                        readKeys(files.apply(parent), columns, statement, found),
                true);
    }

    /** The same where no row of the files was stored. */
    public static void addFromFiles(
            LoadSummary summary, WriteContext statement, ParentSearch search) {
        add(summary, statement, search, false);
    }

    private static void add(
            LoadSummary summary,
            WriteContext statement,
            ParentSearch search,
            boolean partlyStored) {
        try (QueryContext latest = new QueryContext(statement.tables().latest(), List.of())) {
            OrphanHints hints = new OrphanHints(summary, latest, search, partlyStored);
            summary.tables().forEach(hints::lookAt);
            hints.wanted.forEach(hints::findResembling);
        }
    }

    private void lookAt(LoadReport.TableSummary child) {
        for (ConstraintDef constraint : child.counts().table().constraints()) {
            RuleSummary rule = summary.find(new RuleId(child.table(), constraint.name(), null));
            if (rule == null
                    || rule.faults() == 0
                    || !(constraint.rule() instanceof Rule.ForeignKey key)) {
                continue;
            }
            TableDef parent = context.catalog().table(key.parentOid());
            LoadReport.TableSummary loaded = loaded(parent);
            String name = TableNames.label(parent);
            if (loaded != null && loaded.counts().rows() == 0) {
                List<FileSummary> empty = loaded.files();
                rule.setEmptyParent(
                        "the table "
                                + name
                                + " is empty in "
                                + LoadReport.files(empty.get(0).file().label(), empty.size()));
            } else if (loaded == null && scan(parent, List.of()).next() == null) {
                rule.setEmptyParent("the table " + name + " has no file and no rows");
            } else if (key.partition() == null
                    && parent.columnTypes(key.parentColumns()).stream()
                            .anyMatch(OrphanHints::isText)) {
                // The key of a single partition is in hidden columns, which no scan gives.
                Map<List<String>, List<ValueCounts.Value>> values =
                        wanted.computeIfAbsent(
                                new ParentKey(parent.oid(), key.parentColumns()),
                                first -> new HashMap<>());
                for (ValueCounts.Value value : rule.values().ranked()) {
                    values.computeIfAbsent(fold(value.texts()), first -> new ArrayList<>())
                            .add(value);
                }
            }
        }
    }

    private void findResembling(ParentKey key, Map<List<String>, List<ValueCounts.Value>> values) {
        TableDef parent = context.catalog().table(key.tableOid);
        long stored = 0;
        Operator rows = scan(parent, key.columns);
        for (Batch batch = rows.next(); batch != null; batch = rows.next()) {
            forEachKey(batch, key.columns, context, texts -> match(texts, values));
            stored += batch.size();
        }
        // The table lacks the rejected rows, and a check need not store all the good ones.
        LoadReport.TableSummary loaded = loaded(parent);
        if (loaded != null
                && !(partlyStored
                        && loaded.counts().rejected() == 0
                        && stored >= loaded.counts().rows())) {
            search.find(parent, key.columns, values.keySet(), texts -> match(texts, values));
        }
    }

    private static void readKeys(
            RowReader.Opener file,
            List<Integer> columns,
            QueryContext context,
            Consumer<List<@Nullable String>> found) {
        try (RowReader reader = file.open(context)) {
            for (InputBatch input = reader.next(); input != null; input = reader.next()) {
                List<Integer> read = reader.columns().stream().map(ColumnDef::id).toList();
                if (read.containsAll(columns)) {
                    forEachKey(
                            input.values(),
                            columns.stream().map(read::indexOf).toList(),
                            context,
                            found);
                }
            }
        }
    }

    private static void forEachKey(
            Batch parents,
            List<Integer> positions,
            QueryContext context,
            Consumer<List<@Nullable String>> action) {
        context.checkInterrupts();
        for (int row = 0; row < parents.size(); row++) {
            action.accept(new OffendingRow(parents, row, -1, context).texts(positions));
        }
    }

    private static void match(
            List<@Nullable String> texts, Map<List<String>, List<ValueCounts.Value>> values) {
        List<ValueCounts.Value> alike = texts.contains(null) ? null : values.remove(fold(texts));
        for (ValueCounts.Value value : alike == null ? List.<ValueCounts.Value>of() : alike) {
            if (!value.texts().equals(texts) && !value.texts().contains(null)) {
                value.setResembles(texts.stream().map(Objects::requireNonNull).toList());
            }
        }
    }

    private Operator scan(TableDef table, List<Integer> columns) {
        BitSet needed = new BitSet();
        columns.forEach(needed::set);
        return new Scan(table, Expr.Constant.TRUE).open(context, needed);
    }

    private LoadReport.@Nullable TableSummary loaded(TableDef table) {
        return summary.tables().stream()
                .filter(each -> each.counts().table().oid() == table.oid())
                .findFirst()
                .orElse(null);
    }

    private static boolean isText(SqlType type) {
        return type.kind() == TypeKind.TEXT
                || type.kind() == TypeKind.VARCHAR
                || type.kind() == TypeKind.CHAR;
    }

    /** In one case, and without spaces of any kind, those of no width included. */
    public static List<String> fold(List<@Nullable String> texts) {
        List<String> folded = new ArrayList<>(texts.size());
        for (String each : texts) {
            String text = Objects.requireNonNullElse(each, "");
            StringBuilder kept = new StringBuilder(text.length());
            for (int i = 0; i < text.length(); i++) {
                char next = text.charAt(i);
                if (!Character.isWhitespace(next)
                        && !Character.isSpaceChar(next)
                        && Character.getType(next) != Character.FORMAT) {
                    kept.append(Character.toLowerCase(Character.toUpperCase(next)));
                }
            }
            folded.add(kept.toString());
        }
        return folded;
    }
}
