package dev.holdfast.spark.verdict;

import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;
import dev.holdfast.exec.load.reject.BrokenRule;
import dev.holdfast.spark.task.CheckPlan;
import dev.holdfast.spark.task.KeyRule;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A contested row, as far as other rows bear on it: its place, its fate and its keys. */
final class ContestedRow {
    /** The line of a row that the schema has stored. */
    static final long STORED = 0;

    final int table;

    /** In its table's whole input. */
    final long line;

    /** In the order of their rules. */
    final List<Claim> claims = new ArrayList<>(2);

    Fate fate;

    /** Null unless it is rejected, and it is known why. */
    @Nullable Cause cause;

    ContestedRow(int table, long line, Fate fate, @Nullable Cause cause) {
        this.table = table;
        this.line = line;
        this.fate = fate;
        this.cause = cause;
    }

    static List<ContestedRow> readAll(byte[] bytes) {
        List<ContestedRow> rows = new ArrayList<>();
        for (ByteReader in = new ByteReader(bytes); in.hasMore(); ) {
            ContestedRow row = readHead(in);
            for (int count = in.readInt(); count > 0; count--) {
                row.claims.add(Claim.readFrom(in, row));
            }
            rows.add(row);
        }
        return rows;
    }

    static byte[] toBytes(List<ContestedRow> rows) {
        ByteWriter out = new ByteWriter();
        for (ContestedRow row : rows) {
            row.writeHead(out);
            out.writeInt(row.claims.size());
            row.claims.forEach(claim -> claim.writeTo(out));
        }
        return out.toBytes();
    }

    /** A row without its claims. */
    static ContestedRow readHead(ByteReader in) {
        return new ContestedRow(in.readInt(), in.readLong(), Fate.readFrom(in), Cause.readFrom(in));
    }

    void writeHead(ByteWriter out) {
        out.writeInt(table);
        out.writeLong(line);
        fate.writeTo(out);
        Cause.write(cause, out);
    }

    static List<KeyUse> usesOf(List<ContestedRow> rows) {
        List<KeyUse> uses = new ArrayList<>();
        rows.forEach(row -> row.claims.forEach(claim -> claim.forEachUse(uses::add)));
        return uses;
    }

    /**
     * Settles it if that needs no choice. It is rejected if a kept row is its rival, or no row can
     * be its parent any more. It is kept if its parents are, and every earlier rival is rejected.
     */
    void settleIfSure(CheckPlan plan) {
        if (fate != Fate.OPEN) {
            return;
        }
        boolean waits = false;
        for (Claim claim : claims) {
            long open = claim.matching().open();
            boolean reference = ruleOf(claim, plan).isReference();
            if (reference ? !claim.meetsKeptRow() && open == Holders.NONE : claim.meetsKeptRow()) {
                fate = Fate.REJECTED;
                return;
            }
            waits |= reference ? !claim.meetsKeptRow() : open < line;
        }
        fate = waits ? Fate.OPEN : Fate.KEPT;
    }

    /** Once all fates are known, the cause of its rejection as far as its claims tell it. */
    @Nullable Cause findCause(CheckPlan plan) {
        if (cause != null || fate != Fate.REJECTED) {
            return cause;
        }
        for (Claim claim : claims) {
            KeyRule rule = ruleOf(claim, plan);
            if (claim.isBroken(rule, line) && !claim.isKnockOn(rule)) {
                return new Cause(table, line, new BrokenRule(rule.name(), null), false);
            }
        }
        return knockOns(plan).get(0).alike().cause();
    }

    /** Once all fates are known, the claims that it breaks for want of a rejected parent. */
    List<Claim> knockOns(CheckPlan plan) {
        return fate != Fate.REJECTED
                ? List.of()
                : claims.stream().filter(claim -> claim.isKnockOn(ruleOf(claim, plan))).toList();
    }

    /** Whether it has a rejected parent, and does not know why that was rejected. */
    boolean awaitsCause(CheckPlan plan) {
        return knockOns(plan).stream().anyMatch(claim -> claim.alike().cause() == null);
    }

    KeyRule ruleOf(Claim claim, CheckPlan plan) {
        return plan.table(table).rules().get(claim.rule());
    }

    @Nullable Claim claimUnder(int rule) {
        for (Claim claim : claims) {
            if (claim.rule() == rule) {
                return claim;
            }
        }
        return null;
    }
}
