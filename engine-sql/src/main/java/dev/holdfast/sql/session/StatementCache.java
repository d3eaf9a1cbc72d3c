package dev.holdfast.sql.session;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The texts that a session has parsed lately, with the commands that they were bound to. */
public final class StatementCache {
    private static final int CAPACITY = 256;

    /** A longer text is mostly literals, and unlikely to come again. */
    private static final int LONGEST_TEXT = 8192;

    private final SqlSession session;
    private final boolean questionMarks;
    private final Map<String, List<Prepared>> byText = new LinkedHashMap<>(16, 0.75f, true);

    public StatementCache(SqlSession session, boolean questionMarks) {
        this.session = session;
        this.questionMarks = questionMarks;
    }

    public List<Prepared> prepare(String sql) {
        return session.guarded(
                () -> {
                    List<Prepared> statements = byText.get(sql);
                    if (statements == null) {
                        statements = session.prepare(sql, questionMarks);
                        if (sql.length() <= LONGEST_TEXT) {
                            byText.put(sql, statements);
                        }
                        if (byText.size() > CAPACITY) {
                            byText.remove(byText.keySet().iterator().next());
                        }
                    }
                    return statements;
                });
    }
}
