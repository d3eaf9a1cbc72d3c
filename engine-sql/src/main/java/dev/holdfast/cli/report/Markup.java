package dev.holdfast.cli.report;

import dev.holdfast.cli.print.TerminalText;

/** Users' text within XML and HTML. */
final class Markup {
    private Markup() {}

    /**
     * Safe between tags and in a quoted attribute. Control characters are spelt out as on a
     * terminal, since XML cannot hold them and a reader could not see them.
     */
    static String escape(String text) {
        StringBuilder safe = new StringBuilder(text.length());
        TerminalText.escape(text)
                .codePoints()
                .forEach(
                        next -> {
                            switch (next) {
                                case '&' -> safe.append("&amp;");
                                case '<' -> safe.append("&lt;");
                                case '>' -> safe.append("&gt;");
                                case '"' -> safe.append("&quot;");
                                case '\'' -> safe.append("&#39;");
                                case 0xFFFE, 0xFFFF -> safe.append('\uFFFD');
                                default ->
                                        safe.appendCodePoint(
                                                Character.getType(next) == Character.SURROGATE
                                                        ? 0xFFFD
                                                        : next);
                            }
                        });
        return safe.toString();
    }
}
