package dev.holdfast.sql.routine;

import dev.holdfast.core.error.SqlState;

/**
 * Stops runaway recursion while the stack still has room. An overflow in the middle of a change to
 * the stored rows could leave them in doubt, so the stack is tried first, by a method that changes
 * nothing.
 */
final class CallDepth {
    private static final int MOST_CALLS = 4000;

    /** Calls this shallow are as safe as any statement. */
    private static final int UNTRIED_CALLS = 2;

    /** How many calls that have returned are still taken to have had room. */
    private static final int REMEMBERED_CALLS = 4;

    /** Each takes from 128 to 400 bytes, depending on whether it is compiled. */
    private static final int TRIAL_FRAMES = 600;

    private int depth;
    private int tried = UNTRIED_CALLS;

    void enter() {
        if (depth >= tried) {
            if (depth >= MOST_CALLS || !hasRoom()) {
                throw SqlState.STATEMENT_TOO_COMPLEX
                        .error("stack depth limit exceeded")
                        .withDetail("Routines have called each other " + depth + " deep.")
                        .withHint(
                                "End the recursion sooner, or run it on a thread with a larger stack.");
            }
            tried = depth + 1;
        }
        depth++;
    }

    void leave() {
        depth--;
        tried = Math.min(tried, depth + REMEMBERED_CALLS);
    }

    private boolean hasRoom() {
        try {
            return descend(TRIAL_FRAMES, new long[16]) == 0;
        } catch (StackOverflowError full) {
            return false;
        }
    }

    /** The values are read before the call and used after it, so each frame must keep them. */
    private static long descend(int frames, long[] zeros) {
        if (frames == 0) {
            zeros[0] = 0;
            return 0;
        }
        long a = zeros[0],
                b = zeros[1],
                c = zeros[2],
                d = zeros[3],
                e = zeros[4],
                f = zeros[5],
                g = zeros[6],
                h = zeros[7];
        long i = zeros[8],
                j = zeros[9],
                k = zeros[10],
                l = zeros[11],
                m = zeros[12],
                n = zeros[13],
                o = zeros[14],
                p = zeros[15];
        long below = descend(frames - 1, zeros);
        return (((((((below * a + b) * c + d) * e + f) * g + h) * i + j) * k + l) * m + n) * o + p;
    }
}
