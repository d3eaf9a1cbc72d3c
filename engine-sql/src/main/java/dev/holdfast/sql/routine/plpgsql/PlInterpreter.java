package dev.holdfast.sql.routine.plpgsql;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.RowValue;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.transaction.SqlTransaction;
import dev.holdfast.sql.ast.PlSyntax;
import dev.holdfast.sql.routine.frame.Frame;
import dev.holdfast.sql.routine.frame.Rows;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Runs one call of a body: its blocks, branches and loops. Each statement answers how control
 * leaves it.
 */
final class PlInterpreter {
    private static final int GO_ON = 0;
    private static final int RETURN = Integer.MAX_VALUE;

    private final Frame frame;
    private final PlVariables variables;
    private final PlQueries queries;
    private final PlErrors errors;
    private final PlResult result;

    PlInterpreter(PlBody body, Frame frame, SqlType resultType) {
        this.frame = frame;
        this.variables = new PlVariables(body, frame);
        this.queries = new PlQueries(variables);
        this.errors = new PlErrors(variables);
        this.result = new PlResult(variables, resultType);
    }

    @Nullable Object run() {
        block(variables.body.program.block());
        return result.finish();
    }

    /**
     * Returns {@link #GO_ON}, {@link #RETURN}, the id of what an EXIT leaves, or the negated id of
     * the loop that a CONTINUE repeats.
     */
    private int run(List<PlSyntax> statements) {
        for (int i = 0; i < statements.size(); i++) {
            int outcome;
            try {
                outcome = run(statements.get(i));
            } catch (SqlException e) {
                throw errors.locate(e, statements.get(i));
            }
            if (outcome != GO_ON) {
                return outcome;
            }
        }
        return GO_ON;
    }

    private int run(PlSyntax statement) {
        if (statement instanceof PlSyntax.Assign assign) {
            variables.assign(assign);
            return GO_ON;
        } else if (statement instanceof PlSyntax.Return done) {
            if (done.value() != null) {
                result.set(done.value());
            }
            return RETURN;
        } else if (statement instanceof PlSyntax.Choice choice) {
            return run(choose(choice));
        } else if (statement instanceof PlSyntax.Block block) {
            return block(block);
        } else if (statement instanceof PlSyntax.Jump jump) {
            return jump.condition() != null && !variables.isTrue(jump.condition())
                    ? GO_ON
                    : jump.exits() ? jump.target() : -jump.target();
        } else if (statement instanceof PlSyntax.Loop loop) {
            return loop(loop);
        } else if (statement instanceof PlSyntax.ForRange loop) {
            return forRange(loop);
        } else if (statement instanceof PlSyntax.ForRows loop) {
            return forRows(loop);
        } else if (statement instanceof PlSyntax.ForEach loop) {
            return forEach(loop);
        }
        runSimple(statement);
        return GO_ON;
    }

    private void runSimple(PlSyntax statement) {
        if (statement instanceof PlSyntax.Run run) {
            queries.run(run);
        } else if (statement instanceof PlSyntax.Perform perform) {
            queries.perform(perform.query());
        } else if (statement instanceof PlSyntax.Raise raise) {
            errors.raise(raise);
        } else if (statement instanceof PlSyntax.ReturnNext next) {
            result.add(next.value());
        } else if (statement instanceof PlSyntax.ReturnQuery query) {
            try (Rows rows = queries.rows(query.source())) {
                result.addAll(rows);
            }
        } else if (statement instanceof PlSyntax.Assert assertion) {
            errors.check(assertion);
        } else if (statement instanceof PlSyntax.GetDiagnostics get) {
            errors.diagnose(get);
        } else if (statement instanceof PlSyntax.Open open) {
            queries.open(open);
        } else if (statement instanceof PlSyntax.Fetch fetch) {
            queries.fetch(fetch);
        } else if (statement instanceof PlSyntax.Close close) {
            queries.close(close.cursor());
        } else {
            PlSyntax.EndTransaction end = (PlSyntax.EndTransaction) statement;
            frame.runner.endTransaction(end.commits(), end.chain());
        }
    }

    private int block(PlSyntax.Block block) {
        for (int i = 0; i < block.variables().size(); i++) {
            variables.declare(block.variables().get(i));
        }
        int outcome = block.handlers().isEmpty() ? run(block.body()) : guarded(block);
        return outcome == block.id() ? GO_ON : outcome;
    }

    /**
     * A handler finds the database as it was before the block, and the variables as the block left
     * them.
     */
    private int guarded(PlSyntax.Block block) {
        SqlTransaction transaction = frame.runner.transaction();
        SqlTransaction.Savepoint start = transaction.savepoint();
        SqlException error;
        frame.runner.hold();
        try {
            return run(block.body());
        } catch (SqlException e) {
            error = e;
        } finally {
            frame.runner.release();
        }
        for (PlSyntax.Handler handler : block.handlers()) {
            if (PlErrors.catches(handler, error)) {
                transaction.rollbackTo(start);
                variables.reset(block.errorSlot(), SqlType.TEXT, error.code());
                variables.reset(block.errorSlot() + 1, SqlType.TEXT, error.getMessage());
                SqlException outer = errors.handled;
                errors.handled = error;
                try {
                    return run(handler.body());
                } finally {
                    errors.handled = outer;
                }
            }
        }
        throw error;
    }

    private List<PlSyntax> choose(PlSyntax.Choice choice) {
        if (choice.subject() != null) {
            Object subject = variables.value(choice.subject().value());
            variables.reset(choice.subject().target().slot(), frame.valueType(), subject);
        }
        for (int i = 0; i < choice.branches().size(); i++) {
            PlSyntax.Branch branch = choice.branches().get(i);
            if (variables.isTrue(branch.condition())) {
                return branch.body();
            }
        }
        if (choice.otherwise() == null) {
            throw SqlState.CASE_NOT_FOUND
                    .error("case not found")
                    .withHint("CASE statement is missing ELSE part.");
        }
        return choice.otherwise();
    }

    /** Runs a loop's body once. {@link #GO_ON} means that the loop goes on. */
    private int round(int id, List<PlSyntax> body) {
        frame.runner.checkInterrupts();
        int outcome = run(body);
        return outcome == -id ? GO_ON : outcome;
    }

    private int loop(PlSyntax.Loop loop) {
        int outcome = GO_ON;
        while (outcome == GO_ON
                && (loop.condition() == null || variables.isTrue(loop.condition()))) {
            outcome = round(loop.id(), loop.body());
        }
        return outcome == loop.id() ? GO_ON : outcome;
    }

    private int forRange(PlSyntax.ForRange loop) {
        long from = variables.integer(loop.from(), "lower bound of FOR loop");
        long to = variables.integer(loop.to(), "upper bound of FOR loop");
        int step = loop.step() == null ? 1 : variables.integer(loop.step(), "BY value of FOR loop");
        if (step <= 0) {
            throw SqlState.INVALID_PARAMETER_VALUE.error(
                    "BY value of FOR loop must be greater than zero");
        }
        int outcome = GO_ON;
        long at = from;
        for (;
                outcome == GO_ON && (loop.reverse() ? at >= to : at <= to);
                at += loop.reverse() ? -step : step) {
            variables.reset(loop.slot(), SqlType.INTEGER, (int) at);
            outcome = round(loop.id(), loop.body());
        }
        return leave(loop.id(), outcome, at != from);
    }

    private int forRows(PlSyntax.ForRows loop) {
        int slot = loop.targets().get(0).slot();
        // The variable of a loop over a cursor has no declaration.
        if (frame.types[slot] == null) {
            frame.types[slot] = SqlType.RECORD;
        }
        try (Rows rows = queries.rows(loop.source())) {
            frame.runner.enterLoop(rows);
            try {
                RowValue row = rows.next();
                boolean found = row != null;
                int outcome = GO_ON;
                do {
                    variables.assignRow(loop.targets(), row, rows.type());
                    outcome = row == null ? outcome : round(loop.id(), loop.body());
                    row = outcome == GO_ON ? rows.next() : null;
                } while (row != null);
                return leave(loop.id(), outcome, found);
            } finally {
                frame.runner.leaveLoop();
            }
        }
    }

    private int forEach(PlSyntax.ForEach loop) {
        Object array = variables.value(loop.array());
        SqlType type = frame.valueType();
        if (array == null) {
            throw SqlState.NULL_VALUE_NOT_ALLOWED.error("FOREACH expression must not be null");
        }
        if (!(array instanceof List<?> elements)) {
            throw SqlState.DATATYPE_MISMATCH.error(
                    "FOREACH expression must yield an array, not type " + type);
        }
        int dimensions = Math.min(1, elements.size());
        if (loop.slice() < 0 || loop.slice() > dimensions) {
            throw SqlState.ARRAY_SUBSCRIPT_ERROR.error(
                    "slice dimension ("
                            + loop.slice()
                            + ") is out of the valid range 0.."
                            + dimensions);
        }
        PlSyntax.Target first = loop.targets().get(0);
        boolean slices = loop.slice() > 0;
        if (first.path().isEmpty() && frame.types[first.slot()].isArray() != slices) {
            throw SqlState.DATATYPE_MISMATCH.error(
                    slices
                            ? "FOREACH ... SLICE loop variable must be of an array type"
                            : "FOREACH loop variable must not be of an array type");
        }
        int outcome = GO_ON;
        for (Iterator<?> rest = (slices ? List.of(array) : elements).iterator();
                outcome == GO_ON && rest.hasNext(); ) {
            Object element = rest.next();
            if (loop.targets().size() > 1 && type.element().isRecord()) {
                variables.assignRow(loop.targets(), (RowValue) element, type.element());
            } else {
                variables.assign(first, element, slices ? type : type.element());
            }
            outcome = round(loop.id(), loop.body());
        }
        return leave(loop.id(), outcome, !elements.isEmpty());
    }

    private int leave(int id, int outcome, boolean found) {
        variables.setFound(found);
        return outcome == id ? GO_ON : outcome;
    }
}
