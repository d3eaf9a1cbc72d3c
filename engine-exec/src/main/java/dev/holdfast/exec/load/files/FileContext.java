package dev.holdfast.exec.load.files;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.VectorPool;
import dev.holdfast.exec.expr.function.Sequences;
import dev.holdfast.exec.io.ReadContext;
import java.time.ZoneId;
import org.jspecify.annotations.Nullable;

/** A statement's context with an arena of its own, so that a file is closed once it is read. */
record FileContext(ReadContext statement, Arena arena) implements ReadContext {
    @Override
    public VectorPool vectors() {
        return statement.vectors();
    }

    @Override
    public void checkInterrupts() {
        statement.checkInterrupts();
    }

    @Override
    public ZoneId zone() {
        return statement.zone();
    }

    @Override
    public long transactionTime() {
        return statement.transactionTime();
    }

    @Override
    public long statementTime() {
        return statement.statementTime();
    }

    @Override
    public @Nullable Object parameter(int number) {
        return statement.parameter(number);
    }

    @Override
    public Sequences sequences() {
        return statement.sequences();
    }

    @Override
    public Catalog catalog() {
        return statement.catalog();
    }

    @Override
    public @Nullable Object valueOf(Expr expr) {
        return statement.valueOf(expr);
    }

    @Override
    public @Nullable String setting(String name) {
        return statement.setting(name);
    }

    @Override
    public boolean marksOmittedValues() {
        return statement.marksOmittedValues();
    }

    @Override
    public @Nullable Object callRoutine(Expr.Call call, @Nullable Object[] arguments) {
        return statement.callRoutine(call, arguments);
    }
}
