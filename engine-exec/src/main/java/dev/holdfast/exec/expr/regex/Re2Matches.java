package dev.holdfast.exec.expr.regex;

import com.google.re2j.Matcher;
import com.google.re2j.Pattern;
import dev.holdfast.core.error.Cancellation;
import org.jspecify.annotations.Nullable;

/** The matches that RE2 finds. */
record Re2Matches(Matcher matcher) implements Matches {
    /** A search of at most this many steps ends too soon to need a check. */
    private static final int SHORT_SEARCH = 1 << 12;

    /** {@code size} is the most states that the pattern may have to follow for each character. */
    static Matcher matcher(Pattern pattern, int size, String text) {
        return pattern.matcher(
                (long) size * text.length() <= SHORT_SEARCH
                        ? text
                        : new InterruptibleText(text, size));
    }

    @Override
    public boolean find(int from) {
        return matcher.find(from);
    }

    @Override
    public int start(int group) {
        return matcher.start(group);
    }

    @Override
    public int end(int group) {
        return matcher.end(group);
    }

    @Override
    public int groupCount() {
        return matcher.groupCount();
    }

    @Override
    public @Nullable String group(int number) {
        return matcher.group(number);
    }

    /** RE2 has no way to be stopped but through the text that it reads. */
    private static final class InterruptibleText implements CharSequence {
        private final String text;
        private final int stepsPerCharacter;
        private int steps;

        InterruptibleText(String text, int stepsPerCharacter) {
            this.text = text;
            this.stepsPerCharacter = stepsPerCharacter;
        }

        @Override
        public char charAt(int index) {
            steps = Cancellation.checkAfter(steps + stepsPerCharacter);
            return text.charAt(index);
        }

        @Override
        public int length() {
            return text.length();
        }

        @Override
        public CharSequence subSequence(int start, int end) {
            return text.substring(start, end);
        }

        @Override
        public String toString() {
            return text;
        }
    }
}
