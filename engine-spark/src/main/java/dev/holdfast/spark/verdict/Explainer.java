package dev.holdfast.spark.verdict;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.exec.constraint.NewKeyEnforcer;
import dev.holdfast.exec.expr.rule.OffendingRow;
import dev.holdfast.exec.load.reject.KeyErrors;
import dev.holdfast.exec.load.reject.RowErrors;
import dev.holdfast.exec.write.WriteContext;
import dev.holdfast.spark.input.Places;
import dev.holdfast.spark.shuffle.ChunkSpool;
import dev.holdfast.spark.task.CheckPlan;
import dev.holdfast.spark.task.KeyRule;
import dev.holdfast.spark.task.TaskSetup;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import scala.Tuple2;

/**
 * Lists the rules that each rejected row of a split breaks, in the words of a load, once all is
 * settled.
 */
final class Explainer {
    private final CheckPlan plan;
    private final Places places;
    private final WriteContext context;

    private Explainer(CheckPlan plan, Places places, WriteContext context) {
        this.plan = plan;
        this.places = places;
        this.context = context;
    }

    /**
     * Takes each {@link ContestedChunk} with its settled rows, and returns chunks of {@link
     * Rejection}s.
     */
    static Iterator<byte[][]> run(
            Iterator<Tuple2<byte[][], byte[]>> chunks,
            CheckPlan plan,
            TaskSetup setup,
            Places places) {
        ChunkSpool explained = new ChunkSpool();
        if (!chunks.hasNext()) {
            return explained.drain();
        }
        return setup.run(
                context -> {
                    Explainer explainer = new Explainer(plan, places, context);
                    chunks.forEachRemaining(
                            chunk ->
                                    explainer.explain(
                                            ContestedRow.readAll(chunk._2()),
                                            chunk._1()[ContestedChunk.DETAILS],
                                            explained));
                    return explained.drain();
                });
    }

    private void explain(List<ContestedRow> rows, byte[] detailBytes, ChunkSpool explained) {
        if (rows.stream().noneMatch(row -> row.fate == Fate.REJECTED)) {
            return;
        }
        TableDef table = context.catalog().table(rows.get(0).table);
        List<Rejection> rejections = new ArrayList<>();
        try (Arena arena = context.newArena()) {
            ContestedChunk.Details details =
                    ContestedChunk.Details.read(detailBytes, table, rows, arena);
            for (int at = 0; at < rows.size(); at++) {
                if (rows.get(at).fate == Fate.REJECTED) {
                    rejections.add(explain(rows.get(at), at, details, context.rules(table).keys()));
                }
            }
        }
        explained.add(Rejection.pack(table.oid(), rejections));
    }

    private Rejection explain(
            ContestedRow row,
            int at,
            ContestedChunk.Details details,
            List<NewKeyEnforcer> enforcers) {
        RowErrors errors = details.errors().get(at);
        Map<Integer, Rejection.Blame> knockOns = new TreeMap<>();
        for (Claim claim : row.claims) {
            KeyRule rule = row.ruleOf(claim, plan);
            if (!claim.isBroken(rule, row.line)) {
                continue;
            }
            if (claim.isKnockOn(rule)) {
                Cause root = Objects.requireNonNull(claim.alike().cause());
                if (!root.ring() || root.table() != row.table || root.line() != row.line) {
                    knockOns.put(
                            errors.errors.size(),
                            new Rejection.Blame(rule.parentOid(), claim.alike().rejected(), root));
                }
            }
            errors.errors.add(
                    KeyErrors.of(
                            enforcers.get(claim.rule()),
                            new OffendingRow(details.keys(), at, row.line - 1, context),
                            otherRow(row, claim, rule)));
        }
        if (errors.errors.isEmpty()) {
            throw new IllegalStateException("a row was rejected that breaks no rule");
        }
        return new Rejection(row.line, errors, details.fields().get(at), knockOns);
    }

    private String otherRow(ContestedRow row, Claim claim, KeyRule rule) {
        long rejected = claim.alike().rejected();
        long kept = claim.matching().kept();
        if (rule.isReference()) {
            return rejected == Holders.NONE
                    ? ""
                    : KeyErrors.parentWasRejected(places.describe(rule.parentOid(), rejected));
        } else if (kept == Holders.NONE) {
            return KeyErrors.rivalWasRejected(places.describe(row.table, rejected));
        }
        return kept == ContestedRow.STORED
                ? ""
                : KeyErrors.rivalWasKept(places.describe(row.table, kept));
    }
}
