package dev.holdfast.exec.expr.regex;

import java.util.List;

/** A parsed regular expression. */
sealed interface RegexNode {
    /** The {@code max} of a repeat that has none. */
    int UNLIMITED = Integer.MAX_VALUE;

    /** Which of its possible matches an expression takes. */
    enum Preference {
        NONE,
        LONGEST,
        SHORTEST
    }

    /** One character out of a set. */
    record OneOf(CharacterSet set) implements RegexNode {}

    /** A test of the place between two characters. */
    enum Anchor implements RegexNode {
        TEXT_START,
        TEXT_END,
        LINE_START,
        LINE_END,
        WORD_START,
        WORD_END,
        WORD_EDGE,
        NOT_WORD_EDGE;

        boolean holds(String text, int at) {
            return switch (this) {
                case TEXT_START -> at == 0;
                case TEXT_END -> at == text.length();
                case LINE_START -> at == 0 || text.charAt(at - 1) == '\n';
                case LINE_END -> at == text.length() || text.charAt(at) == '\n';
                case WORD_START -> !followsWord(text, at) && precedesWord(text, at);
                case WORD_END -> followsWord(text, at) && !precedesWord(text, at);
                case WORD_EDGE -> followsWord(text, at) != precedesWord(text, at);
                case NOT_WORD_EDGE -> followsWord(text, at) == precedesWord(text, at);
            };
        }

        private static boolean followsWord(String text, int at) {
            return at > 0 && RegexClasses.isWord(text.codePointBefore(at));
        }

        private static boolean precedesWord(String text, int at) {
            return at < text.length() && RegexClasses.isWord(text.codePointAt(at));
        }
    }

    /** Lookahead or lookbehind. Those of one pattern are numbered from 0. */
    record Lookaround(int number, boolean ahead, boolean negated, RegexNode body)
            implements RegexNode {}

    /** Parentheses that capture. Groups are numbered from 1. */
    record Group(int number, RegexNode body) implements RegexNode {}

    record BackReference(Group group) implements RegexNode {}

    record Sequence(List<RegexNode> items) implements RegexNode {}

    record Choice(List<RegexNode> branches) implements RegexNode {}

    record Repeat(RegexNode body, int min, int max, Preference preference) implements RegexNode {}
}
