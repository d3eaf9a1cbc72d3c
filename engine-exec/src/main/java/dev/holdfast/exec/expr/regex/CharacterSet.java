package dev.holdfast.exec.expr.regex;

import com.google.re2j.Pattern;
import dev.holdfast.core.error.Cancellation;
import org.jspecify.annotations.Nullable;

/**
 * A set of characters in RE2's syntax. RE2 decides who is a member, so that both engines agree on
 * classes and on case.
 */
final class CharacterSet {
    private static final int REMEMBERED = 256;
    private static final byte MEMBER = 1;
    private static final byte STRANGER = 2;

    private final String syntax;
    private final int flags;

    /** Both are written racily: at worst, RE2 is asked twice. */
    private volatile @Nullable Pattern pattern;

    private byte @Nullable [] known;

    CharacterSet(String syntax, int flags) {
        this.syntax = syntax;
        this.flags = flags;
    }

    boolean contains(int point) {
        if (point >= REMEMBERED) {
            return ask(
                    (flags & Pattern.CASE_INSENSITIVE) == 0 ? point : OldCyrillic.replaced(point));
        }
        byte[] answers = known;
        if (answers == null) {
            answers = new byte[REMEMBERED];
            known = answers;
        }
        byte answer = answers[point];
        if (answer == 0) {
            answer = ask(point) ? MEMBER : STRANGER;
            answers[point] = answer;
        }
        return answer == MEMBER;
    }

    private boolean ask(int point) {
        Pattern compiled = pattern;
        if (compiled == null) {
            Cancellation.check();
            compiled = Pattern.compile(syntax, flags);
            pattern = compiled;
        }
        return compiled.matches(Character.toString(point));
    }
}
