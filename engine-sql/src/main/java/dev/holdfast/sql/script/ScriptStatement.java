package dev.holdfast.sql.script;

import dev.holdfast.core.error.Offence;
import dev.holdfast.core.error.SqlException;
import java.util.List;

/**
 * A statement or a backslash command, and where it stands.
 *
 * @param source the name of its script, or nothing for a line typed in the shell
 * @param line where its text starts, from 1
 * @param words its first few tokens, words in lower case
 * @param ended whether a semicolon ends it, or it needs none
 * @param readsData whether it is COPY FROM STDIN, which lines of data follow
 */
public record ScriptStatement(
        String source,
        long line,
        String text,
        List<String> words,
        boolean ended,
        boolean readsData) {
    public boolean isBackslashCommand() {
        return text.startsWith("\\");
    }

    public boolean startsWith(String... first) {
        return words.size() >= first.length
                && words.subList(0, first.length).equals(List.of(first));
    }

    /** The line of the script for a place in the text. */
    public long lineAt(int offset) {
        return line + text.chars().limit(Math.max(0, offset)).filter(next -> next == '\n').count();
    }

    /** The line of the script on which the data of COPY FROM STDIN starts. */
    public long dataLine() {
        return lineAt(text.length()) + 1;
    }

    /** What a message about a place in the text starts with, such as {@code "a.sql:3: "}. */
    public String place(int offset) {
        return source.isEmpty() ? "" : source + ":" + lineAt(offset) + ": ";
    }

    /** The statement, at the line of its data that the error is about, if there is one. */
    ScriptStatement atLineOf(SqlException error) {
        Offence offence = error.offence();
        return readsData && offence != null && offence.position() >= 0
                ? new ScriptStatement(
                        source, dataLine() + offence.position(), text, words, ended, true)
                : this;
    }
}
